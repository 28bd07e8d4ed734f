"""BuTools' fluid solvers and queues. In Fpp, Fpm, Fmp and Fmm, p stands for the rising phases and m for the falling."""

from typing import Any, Mapping

import numpy as np

from .._errors import InvalidInputError
from .._wire import Array, as_matrix
from .._worker import call
from ._arguments import USUAL_ITERATIONS, Asked, matrix, parse
from ._laws import measure, wanted

_WITH_ARGUMENT = ("flMoms", "flDistr", "stMoms", "stDistr", "prec")
_PAIRS = ("flDistrME", "flDistrPH", "stDistrME", "stDistrPH")


def _joined(*blocks: Any) -> tuple[Array, int]:
    pp, pm, mp, mm = map(as_matrix, ("Fpp", "Fpm", "Fmp", "Fmm"), blocks)
    p, m = len(pp), len(mm)
    if (pp.shape, pm.shape, mp.shape, mm.shape) != ((p, p), (p, m), (m, p), (m, m)):
        raise InvalidInputError(f"the blocks must be {p} x {p}, {p} x {m}, {m} x {p} and {m} x {m}")
    return np.block([[pp, pm], [mp, mm]]), p


def _diagonal(name: str, rates: Any) -> Array:
    given = as_matrix(name, rates)
    if given.shape[0] != given.shape[1] or np.count_nonzero(given) > np.count_nonzero(np.diag(given)):
        raise InvalidInputError(f"{name} must be a diagonal matrix")
    return np.diag(given)


def _queue(generator: Any, inflow: Array, outflow: Array, when_empty: Any = ()) -> dict[str, Any]:
    return {"op": "fluid", "generator": generator, "in": inflow, "out": outflow,
            "when-empty": when_empty if np.size(when_empty) else None}


def _density(request: Mapping[str, Any]) -> tuple[Any, ...]:
    reply = call(request)
    return tuple(matrix(reply[name]) for name in ("empty", "start", "K", "closing"))


def FluidFundamentalMatrices(Fpp: Any, Fpm: Any, Fmp: Any, Fmm: Any, matrices: str, precision: float = 1e-14,
                             maxNumIt: int = 50, method: str = "CR") -> Any:
    """Those of Psi, K and U that the letters P, K and U name; a list unless there is just one."""
    if method not in ("CR", "ADDA", "SDA") or not set(matrices) <= set("PKU") or not precision > 0:
        raise InvalidInputError("the matrices are P, K and U, the methods CR, ADDA and SDA, and the precision positive")
    generator, rising = _joined(Fpp, Fpm, Fmp, Fmm)
    reply = call({"op": "fluid-matrices", "generator": generator, "rising": rising,
                  "max-iterations": None if maxNumIt == USUAL_ITERATIONS else maxNumIt})
    found = [matrix(reply["Psi" if letter == "P" else letter]) for letter in matrices]
    return found[0] if len(found) == 1 else found


def FluidSolve(Fpp: Any, Fpm: Any, Fmp: Any, Fmm: Any, prec: float = 1e-14) -> tuple[Any, ...]:
    """mass0, ini, K and clo, so that the density at level x is ini expm(K x) clo."""
    generator, rising = _joined(Fpp, Fpm, Fmp, Fmm)
    rises = 1.0 * (np.arange(len(generator)) < rising)
    return _density(_queue(generator, rises, 1 - rises))


def GeneralFluidSolve(Q: Any, R: Any, Q0: Any = (), prec: float = 1e-14) -> tuple[Any, ...]:
    """The same for any rates on the diagonal of R, of which those within `prec` count as 0. Q0 holds at level 0."""
    drifts = _diagonal("R", R)
    drifts = drifts * (np.abs(drifts) > prec)
    return _density(_queue(Q, drifts.clip(0), (-drifts).clip(0), Q0))


def FluidStationaryDistr(mass0: Any, ini: Any, K: Any, clo: Any, x: Any) -> Any:
    """A row for each level in x, with the probability of each phase with at most that level."""
    return matrix(call({"op": "fluid-cumulative", "empty": mass0, "initial": ini, "K": K, "closing": clo,
                        "levels": x})["cumulative"])


def _measures(asked: Asked, replies: Mapping[str, tuple[Mapping[str, Any], str]]) -> Any:
    found = [part for name, value in asked if name[:2] in replies
             for part in measure(*replies[name[:2]], asked, name, value)]
    return found[0] if len(found) == 1 else found


def FluidQueue(Q: Any, Rin: Any, Rout: Any, *argv: Any) -> Any:
    """Of the level: "flMoms", count; "flDistr", levels; "flDistrME"; "flDistrPH". Of the sojourn the same with "st".

    "Q0", matrix gives the generator at level 0.
    """
    asked = parse(argv, (*_WITH_ARGUMENT, "Q0"), _PAIRS)
    reply = call(_queue(Q, _diagonal("Rin", Rin), _diagonal("Rout", Rout), dict(asked).get("Q0", ()))
                 | wanted(asked, "fl", "level") | wanted(asked, "st", "sojourn"))
    return _measures(asked, {"fl": (reply, "level"), "st": (reply, "sojourn")})


def FluFluQueue(Qin: Any, Rin: Any, Qout: Any, Rout: Any, srv0stop: bool, *argv: Any) -> Any:
    """The same where two independent chains fill and drain. With `srv0stop` an idle server slows to the flow."""
    asked = parse(argv, _WITH_ARGUMENT, _PAIRS)
    source, server = as_matrix("Qin", Qin), as_matrix("Qout", Qout)
    brought, taken = _diagonal("Rin", Rin), _diagonal("Rout", Rout)
    inflow, outflow = np.repeat(brought, len(taken)), np.tile(taken, len(brought))
    arriving = np.kron(source, np.eye(len(server)))
    replies = {}
    if any(name.startswith("fl") for name, _ in asked):
        slowed = np.divide(server, taken[:, None], out=np.zeros(server.shape), where=taken[:, None] != 0)
        replies["fl"] = call(_queue(arriving + np.kron(np.eye(len(source)), server), inflow, outflow,
                                    arriving + np.kron(np.diag(brought), slowed) if srv0stop else ())
                             | wanted(asked, "fl", "level")), "level"
    if any(name.startswith("st") for name, _ in asked):
        # Counted in fluid, the sojourn is the level of another such queue (Horváth and Telek, 2014).
        by_fluid = np.kron(source, np.diag(taken)) + np.kron(np.diag(brought), server)
        # A phase in which nothing flows takes no fluid's time, and nothing leads to it.
        flows = (inflow != 0) | (outflow != 0)
        weights = inflow * outflow if srv0stop else inflow
        replies["st"] = call(_queue(by_fluid[np.ix_(flows, flows)], inflow[flows], outflow[flows])
                             | wanted(asked, "st", "level") | {"weights": weights[flows]}), "level"
    return _measures(asked, replies)
