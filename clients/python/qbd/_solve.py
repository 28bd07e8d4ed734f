"""The natural interface."""

import os
import re
import warnings
from typing import Any, Iterable, Iterator, Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from ._batch import by_form, call_stacked, is_stackable
from ._errors import InvalidInputError, QbdError, QbdWarning
from ._kronecker import Kronecker
from ._results import Matrices, Report, Solution, listing_of, report_of, solution_of
from ._wire import Array
from ._worker import ERRORS, Levels, call, checked

Source = str | os.PathLike[str] | ArrayLike | Levels | None
PLAIN = {name: name.replace("_", "-") for name in (
    "time", "last_level", "overflow", "method", "backend", "threads", "tolerance", "max_iterations", "shift",
    "max_levels", "max_states", "max_memory")}
LISTED = ("level_probabilities", "tail_probability", "phase_probabilities")


def with_absolute_log(text: str) -> str:
    """The engine stays in the folder that it was started in."""
    return re.sub("(?:^|(?<=:))@(.+)", lambda file: "@" + os.path.abspath(file[1]), text)


def _add_blocks(request: dict[str, Any], prefix: str, level: Mapping[str, Any]) -> dict[str, Any]:
    for name, block in level.items():
        if name == "jumps":
            _add_blocks(request, prefix, {f"jump:{int(jump)}": each for jump, each in block.items()})
        elif isinstance(block, Kronecker):
            request.update(block.entries(prefix + name))
        else:
            request[prefix + name] = block
    return request


def name_of_text(text: str) -> str:
    """A file's name that tells the engine the language."""
    if text.lstrip().startswith("{"):
        return "model.json"
    return "model.sm" if re.search(r"\bendmodule\b", text) else "model.qbd"


def _levels(model: Source) -> Levels | None:
    if not callable(model):
        return None
    blocks_of: Levels = model
    return lambda level: _add_blocks({}, "", blocks_of(level))


def request_of(model: Source, given: Mapping[str, Any]) -> dict[str, Any]:
    request: dict[str, Any] = {}
    if callable(model):
        request["function"] = 1
    elif model is not None and not isinstance(model, (str, os.PathLike)):
        if {"down", "local", "up", "jumps"} & given.keys() or np.ndim(model) > 2:
            raise InvalidInputError("name the blocks, as in down=..., local=..., up=...; an order is easy to mistake")
        request["local"] = model
    elif model is not None:
        is_queue = any(name in given or name in given.get("constants", {}) for name in ("arrival", "service"))
        # The engine stays in the folder that it was started in.
        request["file"] = os.fspath(model) if is_queue and not os.path.isfile(model) else os.path.abspath(model)
    for name, value in given.items():
        if value is None:
            continue
        if name in PLAIN:
            request[PLAIN[name]] = value
        elif name in ("down", "local", "up", "jumps"):
            _add_blocks(request, "", {name: value})
        elif name == "text":
            if model is not None:
                raise InvalidInputError("give the model's text, or else a file, a queue or blocks, but not both")
            request.update(file=name_of_text(value), text=value)
        elif name in ("boundary", "top"):
            levels: Sequence[Mapping[str, ArrayLike]] = value
            for index, level in enumerate(levels):
                _add_blocks(request, f"{name}:{index}:", level)
            request[f"{name}-levels"] = len(levels)
        elif name in ("arrival", "service"):
            request[name] = with_absolute_log(str(value))
        elif name == "patience":
            request["set:patience"] = str(value)
        elif name == "constants":
            request |= {f"set:{constant}": str(number) for constant, number in value.items()}
        else:
            raise TypeError(f"unexpected keyword argument '{name}'")
    return request


def solve(model: Source = None, *, levels: int | None = None, measures: Mapping[str, str] | None = None,
          times: Sequence[float | str] = (), **given: Any) -> Solution:
    """The stationary distribution.

    The model is one of:

    - a file, with maybe `constants={"rate": 2}`;
    - `text=` the content of such a file;
    - one square array, dense or sparse, of probabilities or of rates: a plain chain;
    - Kendall's notation, with `arrival` and `service`, and maybe `patience`;
    - blocks, under the keys of a JSON model: `down`, `local` and `up`, or `jumps={-1: ..., 3: ...}`; `boundary` and
      `top`, each a list of such dictionaries; `last_level`, `overflow`, and `time="discrete"`. A block is an array,
      dense or sparse, or a sum of `kron` products;
    - a function that takes a level and returns the dictionary of its blocks, and maybe `last_level`.

    `levels` is the last level to list; by default the list ends once the rest is negligible, or at 1000.
    `measures` names expressions in the model's variables, which for blocks are the level L and the phase P from 1.
    For a queue, each of `times` adds the measures `serviceLevel:T` and `waitTail:T`.
    `figures` names more, as a sweep does, and the solution has them under those names. `tails=[10]` stands for
    "tail:10", `quantiles=[0.99]` for "quantile:0.99", and `sojourns=[2]` for "sojournTail:2".
    `method`, `backend`, `threads`, `tolerance`, `max_iterations`, `shift`, `max_levels`, `max_states` and
    `max_memory`, in bytes, are as on the command line.
    """
    request = _solving(model, levels, measures, times, **given)
    return solution_of(call(request, _levels(model)), _figures(request))


def _solving(model: Source = None, levels: int | None = None, measures: Mapping[str, str] | None = None,
             times: Sequence[float | str] = (), figures: Sequence[str] = (), tails: Sequence[int] = (),
             quantiles: Sequence[float] = (), sojourns: Sequence[float | str] = (), **given: Any) -> dict[str, Any]:
    request = request_of(model, given)
    request["op"] = "solve"
    if levels is not None:
        request["levels"] = levels
    for name, expression in (measures or {}).items():
        request[f"measure:{name}"] = expression
    for time in times:
        request[f"within:{time}"] = str(time)
    if len(figures) or len(tails) or len(quantiles) or len(sojourns):
        kinds: Any = (("tail", tails), ("quantile", quantiles), ("sojournTail", sojourns))
        named = [figures] if isinstance(figures, str) else figures
        request["figures"] = "\n".join([*named, *(f"{kind}:{each}" for kind, values in kinds for each in values)])
    return request


def _figures(request: Mapping[str, Any]) -> list[str]:
    names: list[str] = request.get("figures", "").splitlines()
    return names


class _Unlisted(Solution):
    """A solution from a batch. Its levels are listed by another solve when they are first asked for."""

    def __getattr__(self, name: str) -> Any:
        if name not in LISTED or "_again" not in vars(self):
            raise AttributeError(name)
        shared, stacked, index = self._again
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", QbdWarning)
            whole = solution_of(call(shared | {key: each[index] for key, each in stacked.items()}))
        vars(self).update({each: getattr(whole, each) for each in LISTED})
        return vars(self)[name]


def _solve_stacked(requests: Sequence[Mapping[str, Any]]) -> Iterator[Solution | QbdError]:
    shared = {name: value for name, value in requests[0].items() if not is_stackable(value)}
    stacked = {name: np.array([each[name] for each in requests]) for name in requests[0] if name not in shared}
    names = _figures(shared)
    for first, run in call_stacked(shared | {"brief": int("levels" not in shared)}, stacked):
        measures = {name[len("measure:"):]: run.numbers(name) for name in run.names if name.startswith("measure:")}
        reports = zip(run.texts("method"), run.texts("backend"), *map(run.numbers, (
            "iterations", "residual", "error", "load", "seconds")))
        rows = zip(run.texts("status"), run.texts("message"), run.texts("warnings"), run.numbers("mean"),
                   run.numbers("variance"), run.numbers("loss"), reports, run.arrays("values"))
        lists = list(zip(*map(run.arrays, ("phases", "sizes", "tail")))) if "levels" in shared else []
        for k, (status, message, said, mean, variance, loss, report, values) in enumerate(rows):
            if status != "ok":
                yield ERRORS[status](message)
                continue
            if said:
                checked({"status": status, "warnings": said})
            found = object.__new__(_Unlisted)
            vars(found).update(
                mean_level=mean, level_variance=variance, loss_probability=loss, variables=[], states=[],
                measures={name: each[k] for name, each in measures.items()} if measures else {},
                report=Report(report[0], report[1], int(report[2]), *report[3:]),
                figures=dict(zip(names, values.tolist())) if names else {})
            vars(found).update(listing_of(*lists[k]) if lists else {"_again": (shared, stacked, first + k)})
            yield found


def _solve_apart(requests: Sequence[Mapping[str, Any]]) -> Iterator[Solution | QbdError]:
    joined = {f"{index}/{name}": value for index, each in enumerate(requests) for name, value in each.items()}
    replies: list[dict[str, Any]] = [{} for _ in requests]
    for key, value in call({"op": "each"} | joined).items():
        index, _, name = key.partition("/")
        if name:
            replies[int(index)][name] = value
    for request, reply in zip(requests, replies):
        status = reply["status"]
        yield ERRORS[status](reply["message"]) if status != "ok" else solution_of(checked(reply), _figures(request))


def solve_each(models: Iterable[Mapping[str, Any]], **shared: Any) -> list[Solution | QbdError]:
    """Solves many models on all cores. Each holds arguments of `solve`. One that fails has its error in its place.

    Models whose blocks are arrays of the same shapes travel together. Unless `levels` is given, the levels of such a
    model are listed only when they are first read, by another solve.
    """
    requests = [_solving(**shared | dict(each)) for each in models]
    results: dict[int, Solution | QbdError] = {}
    for form, indices in by_form(requests).items():
        solver = _solve_apart if form is None else _solve_stacked
        results.update(zip(indices, solver([requests[index] for index in indices])))
    return [results[index] for index in range(len(requests))]


def matrices(model: Source = None, *, which: str = "", **given: Any) -> Matrices:
    """Those of R, G and U that `which` names, or all that the model has. The model is as for `solve`, at any load."""
    reply = call({"op": "matrices", "which": which} | request_of(model, given))
    return Matrices(reply.get("R"), reply.get("G"), reply.get("U"), report_of(reply))


def passage(model: Source = None, *, from_level: int, to_level: int, **given: Any) -> Array:
    """The mean time from each phase of one level until another is reached. The model is as for `solve`."""
    times: Array = call({"op": "passage", "from": from_level, "to": to_level} | request_of(model, given),
                        _levels(model))["times"]
    return times.ravel()
