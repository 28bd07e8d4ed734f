"""In place of butools.mam. B, L and F are the blocks down, local and up."""

import warnings
from typing import Any

import numpy as np

from .._errors import InvalidInputError, QbdWarning
from .._wire import as_matrix
from .._worker import call
from ._arguments import count, matrix, side_by_side, solving
from ._fluid import FluidFundamentalMatrices, FluidSolve, FluidStationaryDistr, GeneralFluidSolve
from ._modules import la, math, ml

__all__ = [
    "FluidFundamentalMatrices", "FluidSolve", "FluidStationaryDistr", "GM1FundamentalMatrix", "GM1StationaryDistr",
    "GeneralFluidSolve", "MG1FundamentalMatrix", "MG1StationaryDistr", "QBDFundamentalMatrices", "QBDSolve",
    "QBDStationaryDistr", "la", "math", "ml", "np",
]

_REST = 1e-10


def QBDFundamentalMatrices(B: Any, L: Any, F: Any, matrices: str = "G", precision: float = 1e-14, maxNumIt: int = 50,
                           method: str = "CR", shift: bool = True) -> Any:
    """The matrices that the letters R, G and U name, in their order; a list unless there is just one."""
    reply = call({"op": "matrices", "brief": 1, "which": matrices, "down": B, "local": L, "up": F}
                 | solving(precision, maxNumIt, method, shift))
    found = [matrix(reply[letter]) for letter in matrices]
    return found[0] if len(found) == 1 else found


def QBDSolve(B: Any, L: Any, F: Any, L0: Any, prec: float = 1e-14) -> tuple[Any, Any]:
    """pi0 and R, so that level k has pi0 R^k. L0 is the local block of level 0."""
    reply = call({"op": "level-0", "down": B, "local": L, "up": F, "boundary:0:local": L0} | solving(prec))
    return matrix(reply["phases"]), matrix(reply["R"])


def QBDStationaryDistr(pi0: Any, R: Any, K: int) -> Any:
    """The probabilities of levels 0 to K, in one row."""
    levels, rate = [as_matrix("pi0", pi0)], as_matrix("R", R)
    if rate.shape != (levels[0].size,) * 2 or len(levels[0]) != 1:
        raise InvalidInputError(f"pi0 must be a row with an entry for each of the {len(rate)} rows and columns of R")
    for _ in range(count("K", K, 0)):
        levels.append(levels[-1] @ rate)
    return matrix(np.hstack(levels))


def _fundamental(which: str, A: Any, precision: float, iterations: int, method: str, roots: int, shift: str) -> Any:
    # Both only tune the original's point-wise reduction.
    count("maxNumRoot", roots, 1)
    if shift not in ("one", "tau", "dbl"):
        raise InvalidInputError(f"the shiftType must be one, tau or dbl, not {shift}")
    sign = 1 if which == "G" else -1
    jumps = {f"jump:{sign * (k - 1)}": block for k, block in enumerate(side_by_side("A", A))}
    reduces = method in ("PWCR", "ShiftPWCR", "RR")
    options = solving(precision, iterations, "CR" if reduces else method, method != "PWCR")
    return matrix(call({"op": "matrices", "which": which} | jumps | options)[which])


def MG1FundamentalMatrix(A: Any, precision: float = 1e-14, maxNumIt: int = 50, method: str = "ShiftPWCR",
                         maxNumRoot: int = 2048, shiftType: str = "one") -> Any:
    """The least nonnegative G with G = A[0] + A[1] G + A[2] G^2 + ..."""
    return _fundamental("G", A, precision, maxNumIt, method, maxNumRoot, shiftType)


def GM1FundamentalMatrix(A: Any, precision: float = 1e-14, maxNumIt: int = 50, method: str = "ShiftPWCR",
                         dual: str = "R", maxNumRoot: int = 2048, shiftType: str = "one") -> Any:
    """The least nonnegative R with R = A[0] + R A[1] + R^2 A[2] + ... Every dual gives the same, and none is needed."""
    if dual not in ("R", "B", "A"):
        raise InvalidInputError(f"the dual must be R, B or A, not {dual}")
    return _fundamental("R", A, precision, maxNumIt, method, maxNumRoot, shiftType)


def _listed(request: dict[str, Any], last: int) -> Any:
    reply = call(request | {"levels": last, "rest": _REST})
    if reply["tail"].item() > _REST:
        warnings.warn(f"the levels above {last} hold {reply['tail'].item():.2g} of the probability", QbdWarning, 3)
    return matrix(reply["phases"])


def MG1StationaryDistr(A: Any, B: Any = None, G: Any = None, K: int = 500, prec: float = 1e-14) -> Any:
    """At most K levels, in one row. B holds the blocks of level 0. G is found anew, and only its shape is looked at."""
    blocks = side_by_side("A", A)
    if G is not None and as_matrix("G", G).shape != blocks[0].shape:
        raise InvalidInputError("G must have the shape of a block of A")
    request = {f"jump:{k - 1}": block for k, block in enumerate(blocks)}
    request |= {f"boundary:0:jump:{k}": block for k, block in enumerate(blocks if B is None else side_by_side("B", B))}
    return _listed({"op": "solve"} | request | solving(prec), count("K", K, 1) - 1)


def GM1StationaryDistr(B: Any, R: Any, K: int) -> Any:
    """Levels 0 to at most K, in one row. B holds the blocks into level 0, in a list or one under the other."""
    stacked = B if isinstance(B, np.ndarray) and B.ndim == 2 else np.vstack([as_matrix("B", block) for block in B])
    return _listed({"op": "geometric", "R": R, "to-level-0": stacked}, count("K", K, 0))
