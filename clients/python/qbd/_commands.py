"""The commands of qbd as functions. A keyword is an option: `max_states=10` stands for `--max-states 10`."""

import json
import os
import re
import tempfile
from pathlib import Path
from typing import Any, Iterator, Mapping, Sequence, Union

import numpy as np

from ._errors import InvalidInputError
from ._kronecker import Kronecker
from ._solve import Source, name_of_text, with_absolute_log
from ._table import Table, table_of
from ._wire import Triplets, as_matrix, as_value
from ._worker import call

BLOCKS = ("down", "local", "up", "jumps", "boundary", "top", "time_base", "last_level", "overflow")
RENAMED = {"constants": "set", "measures": "measure", "parameters": "parameter", "classes": "class"}
REPEATED = ("parameter", "property", "class", "marginal", "seek", "profile")
FILES = ("properties", "plot", "output", "start-from", "schedule")


def _text(value: Any) -> str:
    # The engine stays in the folder that it was started in.
    if isinstance(value, os.PathLike):
        return str(os.path.abspath(value))
    if isinstance(value, str):
        return with_absolute_log(value)
    if np.ndim(value) == 2:
        return "[" + ";".join(map(_text, np.asarray(value))) + "]"
    return ",".join(map(_text, value)) if np.ndim(value) else str(value)


def _words(options: Mapping[str, Any]) -> Iterator[str]:
    for key, value in options.items():
        name = RENAMED.get(key, key).rstrip("_").replace("_", "-")
        if isinstance(value, Mapping):
            yield from (f"--{name}={each}={_text(given)}" for each, given in value.items())
        elif name in REPEATED and not isinstance(value, str):
            yield from (f"--{name}={_text(each)}" for each in value or [])
        elif name in FILES and value is not None:
            yield f"--{name}={os.path.abspath(value)}"
        elif name == "shift":
            yield from [] if value else ["--no-shift"]
        elif value is True:
            yield f"--{name}"
        elif value is not None and value is not False:
            yield f"--{name}={_text(value)}"


def _saved(name: str, value: Any, folder: Path) -> Any:
    """A part of a JSON model, with each block in a file of its own."""
    if name in ("boundary", "top"):
        return [_saved("", level, folder) for level in value]
    if isinstance(value, Mapping):
        return {str(key): _saved(str(key), each, folder) for key, each in value.items()}
    if name in ("time", "lastLevel", "overflow"):
        return value
    if isinstance(value, Kronecker):
        return {"sum": [{"kronecker": [_saved(name, each, folder) for each in term]} if len(term) > 1
                        else _saved(name, term[0], folder) for term in value.terms]}
    file, block = folder / f"{len(os.listdir(folder))}", as_value(name, value)
    if isinstance(block, Triplets):
        np.savez(file, format=b"coo", shape=block.shape, row=block.rows, col=block.columns, data=block.values)
        return f"{file.name}.npz"
    np.save(file, as_matrix(name, value))
    return f"{file.name}.npy"


def _written(blocks: Mapping[str, Any], file: Path) -> Path:
    keys = {"time_base": "time", "last_level": "lastLevel"}
    parts = {"time": "continuous"} | {keys.get(key, key): value for key, value in blocks.items()}
    file.write_text(json.dumps(_saved("", parts, file.parent)), encoding="utf-8")
    return file


def _operand(value: Any) -> str:
    """A file may have a choice after it, as in calls.csv,column=talk or blocks.npz#Q."""
    is_file = isinstance(value, str) and any(map(os.path.exists, (value, re.split("[,#]", value)[0])))
    return os.path.join(os.getcwd(), value) if is_file else _text(value)


def command(name: str, *operands: Any, **options: Any) -> Table:
    """Runs any command that has a result, such as `command("compare", "model.json")`.

    In place of a file, the blocks may be given as for `solve`, with `time_base` for its `time`, or the
    `text` of a model.
    """
    given = {key: options.pop(key) for key in BLOCKS if key in options}
    if operands and (np.ndim(operands[0]) == 2 or hasattr(operands[0], "tocoo")) and not given:
        with tempfile.TemporaryDirectory(prefix="qbd-") as folder:
            return command(name, Path(folder, _saved("matrix", operands[0], Path(folder))), *operands[1:], **options)
    named = [_operand(each) for each in operands if each is not None]
    text, change = options.pop("text", None), options.get("perturbation")
    if not given and text is None and not isinstance(change, Mapping):
        files = {"perturbation": _operand(change)} if change is not None else {}
        return _run([name, *named, *_words(options | files)])
    if bool(given) + (text is not None) + bool(operands and operands[0] is not None) > 1:
        raise InvalidInputError("give a file or a queue, a text, or the blocks, but not two of them")
    with tempfile.TemporaryDirectory(prefix="qbd-") as folder:
        if given:
            named.insert(0, str(_written(given, Path(folder, "model.json"))))
        if text is not None:
            Path(folder, name_of_text(text)).write_text(text, encoding="utf-8")
            named.insert(0, str(Path(folder, name_of_text(text))))
        if isinstance(change, Mapping):
            base = {"time_base": given.get("time_base", "continuous")}
            options["perturbation"] = _written(base | dict(change), Path(folder, "perturbation.json"))
        return _run([name, *named, *_words(options)])


def _run(words: Sequence[str]) -> Table:
    return table_of(call({"op": "command"} | {f"word:{index}": word for index, word in enumerate(words)}))


def sweep(model: Source, vary: Mapping[str, Any], **options: Any) -> Table:
    """A row for each point. Each constant in `vary` has a list of values, or a range such as "1:0.5:7"."""
    return command("sweep", model, vary=vary, **options)


def seek(model: Source, vary: Mapping[str, Any], goal: Union[str, Sequence[str]], **options: Any) -> float:
    """The value of the one constant in `vary` that just meets a goal such as "waitTail:0.25<0.2", or several."""
    return float(sweep(model, vary, seek=goal, **options).details["value"])


def check(model: Source, properties: str | Sequence[str] | os.PathLike[str], **options: Any) -> Table:
    """A row for each property in PRISM's language. They are a text, a list of texts, or a file."""
    if isinstance(properties, os.PathLike) or (isinstance(properties, str) and os.path.isfile(properties)):
        return command("check", model, properties, **options)
    return command("check", model, property=properties, **options)


def fit(times: Any, **options: Any) -> Table:
    """Fits phases to an array of times, a log, or a text such as "mean=2,sd=1". `details` has the fit's matrices."""
    if isinstance(times, (str, os.PathLike)):
        return command("fit", times, **options)
    with tempfile.TemporaryDirectory(prefix="qbd-") as folder:
        log = Path(folder, "times.csv")
        log.write_text("\n".join(map(str, np.ravel(times))), encoding="utf-8")
        return command("fit", log, **options)


def sensitivity(model: Source = None, parameters: Sequence[str] = (), **options: Any) -> Table:
    """The derivative of each figure by each of these constants, or by all.

    Blocks have no constants. They take `perturbation`, a dictionary of blocks, which is added times each `epsilon`.
    """
    return command("sensitivity", model, parameters=parameters, **options)


def transient(model: Source = None, *, time: Any, **options: Any) -> Table:
    """The means at each of these times."""
    return command("transient", model, time=time, **options)


def simulate(model: Source = None, *, time: float, **options: Any) -> Table:
    """Estimates with their confidence intervals, from one run of this length."""
    return command("simulate", model, time=time, **options)


def plan(model: Source | int = None, **options: Any) -> Table:
    """The predicted time and memory of each method, for a model or for a number of phases."""
    profile = options.pop("profile", [])
    profiles = profile if isinstance(profile, list | tuple) else [profile]
    return command("plan", model, profile=[Path(each) for each in profiles if each], **options)


def calibrate(**options: Any) -> Table:
    """Measures this machine, and stores its profile. Solves use it from the next start of the engine on."""
    return command("calibrate", **options)


def bench(*stored: str | Path, save: str | Path | None = None, **options: Any) -> Table:
    """Times the fixed suite of whole solves, or sets the results in these files side by side."""
    return command("bench", *map(Path, stored), save=save and Path(save), **options)


def queue(model: str, times: Any = 0, **options: Any) -> Table:
    """The measures of any queue in Kendall's notation, with a row for each of its `classes`.

    One that is too large to solve is simulated, and each such figure has the further columns `.low` and `.high`.
    """
    return command("solve", model, times=times, **options)


def staff(model: str, schedule: str | Path, seek: str | list[str], **options: Any) -> Table:
    """The fewest servers for each interval of a forecast with which a queue such as M/M/c meets its targets."""
    return command("staff", model, schedule=schedule, seek=seek, **options)


def compare(model: Source = None, **options: Any) -> Table:
    """The measured time, memory and accuracy of each method."""
    return command("compare", model, **options)
