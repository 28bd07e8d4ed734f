"""A model that is solved for many constants."""

import os
from pathlib import Path
from typing import Any, Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from ._batch import call_stacked
from ._errors import InvalidInputError
from ._results import Solution
from ._solve import request_of, solve
from ._wire import Array
from ._worker import call, checked

LANGUAGES = (".qbd", ".sm", ".pm", ".prism", ".nm")


class Model:
    """A file, `text=` or a queue, with the arguments of `solve`. The engine parses it once.

    `figures` are named as in a sweep, such as "meanLevel", "tail:10", "serviceLevel:20s" or a measure.
    """

    def __init__(self, model: str | os.PathLike[str] | None = None, *, measures: Mapping[str, str] | None = None,
                 **given: Any) -> None:
        if model is not None and Path(model).suffix in LANGUAGES and os.path.isfile(model):
            try:
                given["text"] = Path(model).read_text(encoding="utf-8-sig")
                model = None
            except UnicodeDecodeError:
                pass  # The engine knows more encodings, and reads the file itself.
        self._model, self._given, self._measures = model, given, dict(measures or {})
        self._request = request_of(model, given) | {f"measure:{name}": text for name, text in self._measures.items()}
        if "file" not in self._request:
            raise InvalidInputError("a model with constants is a file, a text or a queue")

    def _asking(self, figures: str | Sequence[str], constants: Mapping[str, Any]) -> dict[str, Any]:
        request = self._request | {f"set:{name}": str(value) for name, value in constants.items()}
        request.update(op="figures", figures=figures if isinstance(figures, str) else "\n".join(figures))
        return request

    def solve(self, constants: Mapping[str, Any] | None = None, **more: Any) -> Solution:
        """The whole solution, as `qbd.solve` gives it."""
        merged = dict(self._given.get("constants", {})) | dict(constants or {})
        given: dict[str, Any] = {**self._given, "measures": self._measures, "constants": merged, **more}
        return solve(self._model, **given)

    def figure(self, name: str, /, **constants: Any) -> float:
        """One figure, with these values of some constants."""
        value: float = call(self._asking(name, constants))["values"].item()
        return value

    def gradient(self, figures: str | Sequence[str], /, **constants: Any) -> tuple[Any, Array]:
        """The figures, and their derivatives by the constants that are given here: a row for each figure.

        For one name, that is a number and one row, which is what scipy's `minimize` takes with `jac=True`.
        """
        if not constants:
            raise InvalidInputError("give a value for each constant to differentiate by")
        reply = call(self._asking(figures, constants) | {"by": "\n".join(constants)})
        if isinstance(figures, str):
            return reply["values"].item(), reply["gradients"][0]
        return reply["values"].ravel(), reply["gradients"]

    def figures(self, figures: Sequence[str], /, **constants: ArrayLike) -> Array:
        """Several figures, along the last axis. Constants may be arrays, which broadcast, and run on all cores.

        In an array, a point without an answer has NaN, and a warning says why.
        """
        names = [figures] if isinstance(figures, str) else list(figures)
        arrays = {name: np.asarray(value, float) for name, value in constants.items() if np.ndim(value)}
        request = self._asking(names, {name: value for name, value in constants.items() if name not in arrays})
        if not arrays:
            values: Array = call(request)["values"].ravel()
            return values
        points = np.broadcast_arrays(*arrays.values())
        stacked = {f"set:{name}": each.reshape(-1, 1, 1) for name, each in zip(arrays, points)}
        found = np.full((points[0].size, len(names)), np.nan)
        refusals = []
        for first, run in call_stacked({key: each for key, each in request.items() if key not in stacked}, stacked):
            for k, row in enumerate(run.arrays("values")):
                found[first + k] = row if row.size else np.nan
            refusals += [each for each in zip(run.texts("status"), run.texts("message")) if each[0] != "ok"]
            checked({"status": "ok", "warnings": "\n".join(dict.fromkeys(filter(None, run.texts("warnings"))))})
        if refusals:
            status, message = refusals[0]
            checked({"status": status if len(refusals) == len(found) else "ok", "message": message,
                     "warnings": f"{len(refusals)} points have no answer; at the first, {message.splitlines()[0]}"})
        return found.reshape(*points[0].shape, len(names))
