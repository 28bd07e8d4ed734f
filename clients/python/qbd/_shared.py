"""Memory that the worker reads large arrays from, which spares them the pipe."""

import mmap
import os

import numpy as np
from numpy.typing import NDArray

# Only the pages that have been written take memory.
BYTES = 1 << 26


class SharedMemory:
    def __init__(self, file: int) -> None:
        os.ftruncate(file, BYTES)
        self.numbers = np.frombuffer(mmap.mmap(file, BYTES), "<f8")
        self.used = 0

    def place(self, entries: NDArray[np.float64]) -> int | None:
        """The index of the first of them, or None if they do not fit."""
        first = self.used
        if first + entries.size > self.numbers.size:
            return None
        self.used += entries.size
        self.numbers[first:self.used] = entries
        return first
