"""In place of butools.queues."""

from typing import Any, Sequence

import numpy as np

from .._errors import InvalidInputError
from .._wire import Array, as_matrix
from .._worker import call
from ._arguments import USUAL_PRECISION, matrix, most, parse, solving
from ._classes import MMAPPH1FCFS, MMAPPH1NPPR, MMAPPH1PRPR
from ._fluid import FluFluQueue, FluidQueue
from ._modules import la, math, ml

__all__ = ["FluFluQueue", "FluidQueue", "MAPMAP1", "MMAPPH1FCFS", "MMAPPH1NPPR", "MMAPPH1PRPR", "QBDQueue",
           "la", "math", "ml", "np"]

_WITH_ARGUMENT = ("ncMoms", "ncDistr", "stMoms", "stDistr", "prec")
_PAIRS = {"ncDistrMG": "number-geometric", "ncDistrDPH": "number-phase-type", "stDistrME": "sojourn-exponential",
          "stDistrPH": "sojourn-phase-type"}


def _measures(down: Array, local: Array, up: Array, first: Array, argv: Sequence[Any], serving: Array | None) -> Any:
    asked = parse(argv, _WITH_ARGUMENT, tuple(_PAIRS))
    blocks = {"down": down, "local": local, "up": up} | solving(dict(asked).get("prec", USUAL_PRECISION))
    blocks["time"] = "continuous"
    times = [time for name, value in asked if name == "stDistr" for time in np.ravel(value)]
    reply = call({"op": "solve", "boundary:0:local": first, "levels": most(asked, "ncDistr", 1) - 1,
                  "moments": most(asked, "ncMoms"), "sojourn-moments": most(asked, "stMoms"),
                  "sojourn-times": times or None} | blocks)
    levels = reply["phases"].reshape(-1, len(local))
    tails = dict(zip(times, np.ravel(reply.get("sojourn-tails", []))))
    found: list[Any] = []
    for name, value in asked:
        if name == "ncDistr":
            found.append(levels[:value].sum(axis=1))
        elif name in ("ncMoms", "stMoms"):
            found.append(list(reply["moments" if name == "ncMoms" else "sojourn-moments"].ravel()[:value]))
        elif name == "stDistr":
            found.append(np.reshape([1 - tails[time] for time in np.ravel(value)], np.shape(value)))
        elif name != "prec":
            pair = call({"op": "representation", "kind": _PAIRS[name], "boundary:0:local": first,
                         "service-D0": serving} | blocks)
            found += [matrix(pair["start"]), matrix(pair["matrix"])]
    return found[0] if len(found) == 1 else found


def _generator(local: Array, *others: Array) -> Array:
    """The representations read the diagonal, which the engine lets be 0 or rounded."""
    if any(block.shape != (len(local),) * 2 for block in (local, *others)):
        raise InvalidInputError("the matrices of one process must be square, and of one size")
    sums = local.sum(axis=1) + sum(block.sum(axis=1) for block in others)
    if not np.all(np.abs(sums) <= 1e-8 * np.abs(np.diag(local))):
        raise InvalidInputError(f"the matrices are no generator: row {np.argmax(np.abs(sums)) + 1} does not sum to 0")
    return local


def QBDQueue(B: Any, L: Any, F: Any, L0: Any, *argv: Any) -> Any:
    """Measures of a first-come queue in continuous time, in the order asked for; a list unless there is just one.

    Of the number in the system: "ncMoms", count; "ncDistr", levels; "ncDistrMG"; "ncDistrDPH".
    Of the sojourn time: "stMoms", count; "stDistr", times; "stDistrME"; "stDistrPH".
    Those without an argument give a vector and a matrix. "prec", x sets the tolerance.
    """
    down, up = as_matrix("B", B), as_matrix("F", F)
    return _measures(down, _generator(as_matrix("L", L), down, up), up, as_matrix("L0", L0), argv, None)


def MAPMAP1(D0: Any, D1: Any, S0: Any, S1: Any, *argv: Any) -> Any:
    """The measures of `QBDQueue` for Markovian arrivals (D0, D1) at one server with Markovian service (S0, S1)."""
    arrivals, services = as_matrix("D1", D1), as_matrix("S1", S1)
    same_arrivals, same_server = np.eye(len(arrivals)), np.eye(len(services))
    waiting = np.kron(_generator(as_matrix("D0", D0), arrivals), same_server)
    serving = np.kron(same_arrivals, _generator(as_matrix("S0", S0), services))
    return _measures(np.kron(same_arrivals, services), waiting + serving, np.kron(arrivals, same_server), waiting, argv,
                     serving)
