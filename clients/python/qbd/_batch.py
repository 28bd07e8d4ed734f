"""Many requests at once, as stacks of arrays."""

from typing import Any, Iterator, Mapping, Sequence

import numpy as np

from ._wire import FLOAT, LARGE, Array
from ._worker import call

SEPARATOR = "\x1e"
# The entries of one stack in a message, which keeps the engine's memory level however many models there are.
MAX_ENTRIES = 1 << 20


class Stacks:
    """The replies to a batch. Each name has a text or an array of numbers for each request."""

    def __init__(self, reply: Mapping[str, Any], count: int) -> None:
        self.count = count
        self.reply = reply
        self.names = [key[len("stack:"):] for key in reply if key.startswith("stack:")]

    def texts(self, name: str) -> list[str]:
        found: list[str] = self.reply["stack:" + name].split(SEPARATOR) if name in self.names else [""] * self.count
        return found

    def numbers(self, name: str) -> list[Any]:
        """Of an entry that is one number, or None where it is missing."""
        if name not in self.names:
            return [None] * self.count
        values = iter(self.reply["stack:" + name].ravel().tolist())
        return [next(values) if size else None for size in self.reply["sizes:" + name].ravel().tolist()]

    def arrays(self, name: str) -> list[Array]:
        if name not in self.names:
            return [np.empty(0)] * self.count
        return np.split(self.reply["stack:" + name].ravel(), np.cumsum(self.reply["sizes:" + name]).astype(int)[:-1])


def is_stackable(value: Any) -> bool:
    return isinstance(value, np.ndarray) and value.ndim == 2 and value.dtype == FLOAT and 0 < value.size < LARGE


def call_stacked(shared: Mapping[str, Any], stacked: Mapping[str, Array]) -> Iterator[tuple[int, Stacks]]:
    """Each array has a matrix for each request. It yields the replies in runs, each with the index of its first."""
    count = len(next(iter(stacked.values())))
    step = max(1, MAX_ENTRIES // max(each[:1].size for each in stacked.values()) if count else 1)
    for first in range(0, count, step):
        size = min(step, count - first)
        # Side by side and by columns, so that each matrix lies in one piece.
        stacks = {"stack:" + name: each[first:first + size].transpose(0, 2, 1).reshape(-1, each.shape[1]).T
                  for name, each in stacked.items()}
        request = {**shared, **stacks, "op": "batch", "each": shared["op"], "count": size}
        yield first, Stacks(call(request), size)


def by_form(requests: Sequence[Mapping[str, Any]]) -> dict[Any, list[int]]:
    """The indices of the requests that differ only in the entries of small arrays. The others come under None."""
    groups: dict[Any, list[int]] = {}
    for index, request in enumerate(requests):
        form: list[Any] | None = []
        for name, value in request.items():
            if form is None:
                break
            if is_stackable(value):
                form.append((name, value.shape))
            elif value is None or isinstance(value, (str, int, float)):
                form.append((name, value))
            else:
                form = None
        fits = form is not None and "file" not in request and is_stackable(request.get("down"))
        groups.setdefault(tuple(form or ()) if fits else None, []).append(index)
    return groups
