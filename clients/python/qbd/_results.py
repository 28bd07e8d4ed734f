"""What the calls return."""

from dataclasses import dataclass, field
from typing import Any, Mapping, Sequence

import numpy as np

from ._table import Table, as_html
from ._wire import Array


def _number(reply: Mapping[str, Any], name: str) -> float | None:
    return float(reply[name].item()) if name in reply else None


@dataclass(frozen=True)
class Report:
    """How a result was found, and how far it can be trusted."""

    method: str
    backend: str
    iterations: int
    residual: float
    error_estimate: float
    """Relative, for the input exactly as given."""
    load: float | None
    seconds: float
    """In the engine, without the transfer."""


def report_of(reply: Mapping[str, Any]) -> Report:
    return Report(reply["method"], reply["backend"], int(reply["iterations"].item()), reply["residual"].item(),
                  reply["error"].item(), _number(reply, "load"), reply["seconds"].item())


@dataclass(frozen=True, eq=False)
class Matrices:
    """Those that were not asked for are None."""

    R: Array | None
    G: Array | None
    U: Array | None
    report: Report


@dataclass(frozen=True, eq=False)
class Solution:
    """A stationary distribution."""

    mean_level: float
    level_variance: float
    level_probabilities: Array
    """From level 0 on."""
    tail_probability: float
    """Of all levels above those."""
    phase_probabilities: list[Array]
    """An array for each of those levels."""
    loss_probability: float | None
    measures: dict[str, float]
    variables: list[str]
    """Of a model from a file, or in Kendall's notation."""
    states: list[Array]
    """For each level of such a model, the values of the variables: a row for each phase."""
    report: Report
    figures: dict[str, float] = field(default_factory=dict)
    """Those that were asked for by name, or as tails, quantiles or sojourns."""

    @property
    def probabilities(self) -> Array:
        """Of all listed states in a row; for a plain chain, one for each row of its matrix."""
        return np.concatenate(self.phase_probabilities)

    @property
    def table(self) -> Table:
        """The listed levels, for `pandas.DataFrame`."""
        return Table({"level": np.arange(len(self.level_probabilities)), "probability": self.level_probabilities})

    def _repr_html_(self) -> str:
        return as_html([("Figure", "Value"), ("mean level", self.mean_level), ("variance", self.level_variance),
                        *self.measures.items(), *self.figures.items(),
                        ("relative error", self.report.error_estimate)])


def listing_of(phases: Array, sizes: Array, tail: Array) -> dict[str, Any]:
    """The fields of a solution that list its levels."""
    flat, counts = phases.ravel(), sizes.ravel().astype(int)
    if counts.min() == counts.max():
        table = flat.reshape(len(counts), counts[0])
        levels, sums = list(table), table.sum(axis=1)
    else:
        levels = np.split(flat, np.cumsum(counts)[:-1])
        sums = np.array([level.sum() for level in levels])
    return {"level_probabilities": sums, "tail_probability": tail.item(), "phase_probabilities": levels}


def solution_of(reply: Mapping[str, Any], figures: Sequence[str] = ()) -> Solution:
    ends = np.cumsum(reply["sizes"].ravel()).astype(int)[:-1]
    return Solution(
        **listing_of(reply.get("phases", np.empty(0)), reply["sizes"], reply["tail"]),
        mean_level=reply["mean"].item(),
        level_variance=reply["variance"].item(),
        loss_probability=_number(reply, "loss"),
        measures={name[len("measure:"):]: value.item() for name, value in reply.items() if name.startswith("measure:")},
        variables=reply["variables"].split(",") if "states" in reply else [],
        states=np.split(reply["states"], ends) if "states" in reply else [],
        report=report_of(reply),
        figures=dict(zip(figures, reply["values"].ravel().tolist())) if figures else {})
