"""The packages mam and queues of BuTools (Horváth and Telek, 2017), with its signatures and shapes of results."""

from ._modules import la, math, ml, np
from .mam import (FluidFundamentalMatrices, FluidSolve, FluidStationaryDistr, GeneralFluidSolve, GM1FundamentalMatrix,
                  GM1StationaryDistr, MG1FundamentalMatrix, MG1StationaryDistr, QBDFundamentalMatrices, QBDSolve,
                  QBDStationaryDistr)
from .queues import MAPMAP1, MMAPPH1FCFS, MMAPPH1NPPR, MMAPPH1PRPR, FluFluQueue, FluidQueue, QBDQueue

__all__ = [
    "FluFluQueue", "FluidFundamentalMatrices", "FluidQueue", "FluidSolve", "FluidStationaryDistr",
    "GM1FundamentalMatrix", "GM1StationaryDistr", "GeneralFluidSolve", "MAPMAP1", "MG1FundamentalMatrix",
    "MG1StationaryDistr", "MMAPPH1FCFS", "MMAPPH1NPPR", "MMAPPH1PRPR", "QBDFundamentalMatrices", "QBDQueue", "QBDSolve",
    "QBDStationaryDistr", "la", "math", "ml", "np",
]
