"""Blocks that are sums of Kronecker products."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ._errors import InvalidInputError
from ._wire import Triplets


@dataclass(frozen=True, eq=False)
class Kronecker:
    """What `kron` gives. Add several with +. The engine never multiplies them out."""

    terms: tuple[tuple[Any, ...], ...]

    def __add__(self, other: Any) -> "Kronecker":
        if isinstance(other, int) and other == 0:
            return self
        return Kronecker(self.terms + (other.terms if isinstance(other, Kronecker) else ((other,),)))

    __radd__ = __add__
    # An array on the left then leaves the sum to this class.
    __array_ufunc__ = None

    def __rmul__(self, scale: float) -> "Kronecker":
        return Kronecker(tuple((_times(scale, first), *rest) for first, *rest in self.terms))

    def entries(self, name: str) -> dict[str, Any]:
        return {f"{name}:{t}:{f}": factor for t, term in enumerate(self.terms) for f, factor in enumerate(term)}


def kron(*factors: Any) -> Kronecker:
    """The Kronecker product of some matrices, as a block. A whole number stands for the identity of that size."""
    if not factors or any(isinstance(each, (int, np.integer)) and each < 1 for each in factors):
        raise InvalidInputError("a Kronecker product needs at least one factor, and an identity at least one row")
    return Kronecker((tuple(_identity(int(each)) if isinstance(each, (int, np.integer)) else each
                            for each in factors),))


def _times(scale: float, factor: Any) -> Any:
    if isinstance(factor, Triplets):
        return factor._replace(values=float(scale) * factor.values)
    return float(scale) * (factor if hasattr(factor, "tocoo") else np.asarray(factor))


def _identity(size: int) -> Triplets:
    places = np.arange(size)
    return Triplets((size, size), places, places, np.ones(size))
