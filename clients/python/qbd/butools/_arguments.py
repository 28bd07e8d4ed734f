"""BuTools' arguments in the engine's terms."""

from typing import Any, Sequence

import numpy as np

from .._errors import InvalidInputError
from .._wire import Array, as_matrix

USUAL_PRECISION = 1e-14
USUAL_ITERATIONS = 50
METHODS = {"CR": "auto", "LR": "logarithmic-reduction", "NI": "newton", "FI": "substitution",
           "IS": "invariant-subspace"}


def matrix(entries: Array) -> Any:
    """BuTools' scripts multiply with *, so they need numpy's matrix type."""
    return (entries if entries.ndim == 2 else np.atleast_2d(entries)).view(np.matrix)


def solving(precision: float, iterations: int = USUAL_ITERATIONS, method: str = "CR",
            shift: bool = True) -> dict[str, Any]:
    """The usual precision and limit stand for full accuracy, and for the limit that suits the method."""
    if method not in METHODS:
        raise InvalidInputError(f"the method {method} is not supported; expected one of {', '.join(METHODS)}")
    return {"time": "auto", "method": None if method == "CR" else METHODS[method], "shift": None if shift else 0,
            "tolerance": None if 0 < precision <= USUAL_PRECISION else precision,
            "max-iterations": None if iterations == USUAL_ITERATIONS else iterations}


def side_by_side(name: str, blocks: Any) -> list[Array]:
    """From a list of square blocks, or from one matrix that holds them in a row."""
    if not (isinstance(blocks, np.ndarray) and blocks.ndim == 2):
        return [as_matrix(name, block) for block in blocks]
    rows, columns = blocks.shape
    if rows == 0 or columns % rows:
        raise InvalidInputError(f"{name} is {rows} x {columns}, which is no row of square blocks")
    return list(np.hsplit(as_matrix(name, blocks), columns // rows))


def count(name: str, value: Any, least: int) -> int:
    if not isinstance(value, (int, float, np.number)) or not float(value).is_integer() or int(value) < least:
        raise InvalidInputError(f"{name} must be a whole number from {least}, not {value!r}")
    return int(value)


Asked = list[tuple[str, Any]]


def parse(argv: Sequence[Any], with_argument: Sequence[str], plain: Sequence[str]) -> Asked:
    """The measures and options of a queue, in order."""
    asked, rest = [], list(argv)
    while rest:
        name = rest.pop(0)
        if not isinstance(name, str) or name not in [*with_argument, *plain]:
            raise InvalidInputError(f"unknown parameter {name}; expected one of {', '.join([*with_argument, *plain])}")
        if name in with_argument and not rest:
            raise InvalidInputError(f"{name} needs a value after it")
        value = rest.pop(0) if name in with_argument else None
        asked.append((name, count(name, value, 1) if name.endswith("Moms") or name == "ncDistr" else value))
    return asked


def most(asked: Asked, name: str, least: int = 0) -> int:
    return max([least, *(int(value) for each, value in asked if each == name)])
