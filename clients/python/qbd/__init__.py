"""A solver of quasi-birth-death processes. `qbd.butools` has the functions of BuTools."""

from ._commands import (
    bench, calibrate, check, command, compare, fit, plan, queue, seek, sensitivity, simulate, staff, sweep, transient,
)
from ._errors import InvalidInputError, NoStationaryDistributionError, NotSolvedError, QbdError, QbdWarning, WorkerError
from ._fluid import Distribution, FluidSolution, ServedClass, classes, fluid
from ._kronecker import Kronecker, kron
from ._model import Model
from ._results import Matrices, Report, Solution
from ._solve import matrices, passage, solve, solve_each
from ._table import Table

__all__ = [
    "Distribution", "FluidSolution", "InvalidInputError", "Kronecker", "Matrices", "Model",
    "NoStationaryDistributionError", "kron",
    "NotSolvedError", "QbdError", "QbdWarning", "Report", "ServedClass", "Solution", "Table", "WorkerError", "check",
    "classes", "command", "compare", "fit", "fluid", "matrices", "passage", "plan", "seek", "sensitivity", "simulate",
    "solve", "solve_each", "sweep", "transient", "bench", "calibrate", "staff", "queue",
]
