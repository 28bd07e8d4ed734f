"""The worker's messages as bytes."""

import io
import struct
from functools import lru_cache
from typing import Any, Mapping, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._errors import InvalidInputError
from ._shared import SharedMemory

Array = NDArray[np.float64]
MARK = b"QBD1"
TEXT, BY_COLUMNS, BY_ROWS, TRIPLETS, SHARED_BY_COLUMNS, SHARED_BY_ROWS = range(6)
HEAD = struct.Struct("<4sii")
ENTRY = struct.Struct("<4i")
COUNT = struct.Struct("<i")
FLOAT = np.dtype("<f8")
# Looking for zeros pays in a matrix of so many entries, if a sample has at most this share of others.
LARGE, SPARSE = 1 << 15, 0.1
# A matrix of so many entries goes through shared memory.
WORTH_SHARING = 1 << 12
# A prime, so that the sample does not stay in one column.
SAMPLE_STEP = 251


def as_matrix(name: str, value: Any) -> Array:
    """A view in two dimensions, where the type allows one."""
    try:
        array = np.asarray(value.toarray() if hasattr(value, "toarray") else value)
        if array.ndim <= 2 and array.dtype.kind in "biufO":
            matrix: Array = np.atleast_2d(array.astype("<f8", copy=False))
            return matrix
    except (TypeError, ValueError):
        pass
    raise InvalidInputError(f"{name} must be a matrix of real numbers")


class Triplets(NamedTuple):
    shape: tuple[int, int]
    rows: NDArray[np.integer[Any]]
    columns: NDArray[np.integer[Any]]
    values: Array


def as_value(name: str, value: Any) -> bytes | Array | Triplets:
    if isinstance(value, Triplets):
        return value
    if isinstance(value, str):
        return value.encode()
    if hasattr(value, "tocoo") and value.ndim == 2:
        listed = value.tocoo()
        return Triplets(listed.shape, listed.row, listed.col, as_matrix(name, listed.data).ravel())
    return as_matrix(name, value)


def _entry(key: bytes, value: bytes | Array | Triplets, shared: SharedMemory | None = None) -> list[Any]:
    if isinstance(value, Triplets):
        return [ENTRY.pack(TRIPLETS, len(key), *value.shape) + key + COUNT.pack(value.values.size),
                value.rows.astype("<i4").data, value.columns.astype("<i4").data, value.values.data]
    if isinstance(value, bytes):
        return [ENTRY.pack(TEXT, len(key), 1, len(value)) + key, value]
    by_columns = value.flags.f_contiguous
    lines = value.T if by_columns else value
    entries = lines.ravel()
    if entries.size < LARGE or np.mean(entries[::SAMPLE_STEP] != 0) > SPARSE:
        first = shared.place(entries) if shared and entries.size >= WORTH_SHARING else None
        if first is not None:
            kind = SHARED_BY_COLUMNS if by_columns else SHARED_BY_ROWS
            return [ENTRY.pack(kind, len(key), *value.shape) + key + COUNT.pack(first)]
        return [ENTRY.pack(BY_COLUMNS if by_columns else BY_ROWS, len(key), *value.shape) + key, entries.data]
    places = np.flatnonzero(entries != 0)
    line = places // lines.shape[1]
    within = places - line * lines.shape[1]
    rows, columns = (within, line) if by_columns else (line, within)
    return _entry(key, Triplets((value.shape[0], value.shape[1]), rows, columns, entries[places]))


def encode(number: int, values: Mapping[str, Any], shared: SharedMemory | None = None) -> list[Any]:
    """The parts to write. A bad value raises at once; None is left out."""
    parts: list[Any] = [b""]
    count = 0
    if shared:
        shared.used = 0
    for name, value in values.items():
        if value is None:
            continue
        count += 1
        # The usual cases come first, since a small solve takes no longer than a few calls here.
        if isinstance(value, str):
            text = value.encode()
            parts.append(_head(TEXT, name, 1, len(text)) + text)
        elif isinstance(value, np.ndarray) and value.dtype == FLOAT and value.ndim == 2 and value.size < WORTH_SHARING:
            parts += (_head(BY_ROWS, name, *value.shape), value.tobytes())
        else:
            parts += _entry(name.encode(), as_value(name, value), shared)
    parts[0] = HEAD.pack(MARK, number, count)
    return parts


@lru_cache(maxsize=256)
def _head(kind: int, name: str, rows: int, columns: int) -> bytes:
    key = name.encode()
    return ENTRY.pack(kind, len(key), rows, columns) + key


def _take(stream: io.BufferedReader, count: int) -> bytes:
    taken = stream.read(count)
    if len(taken) < count:
        raise EOFError
    return taken


def read(stream: io.BufferedReader) -> tuple[int, dict[str, Any]]:
    mark, number, count = HEAD.unpack(_take(stream, HEAD.size))
    if mark != MARK:
        raise EOFError
    values: dict[str, Any] = {}
    for _ in range(count):
        kind, length, rows, columns = ENTRY.unpack(_take(stream, ENTRY.size))
        name = _take(stream, length).decode()
        if kind == TEXT:
            values[name] = _take(stream, columns).decode()
        else:
            entries = np.empty((columns, rows), FLOAT)
            if stream.readinto(entries.data) < entries.nbytes:
                raise EOFError
            values[name] = entries.T
    return number, values
