"""Keeps what has been read: in memory while it fits, and after that in temporary files.

The files have no name, so the system removes them however the process ends.
"""

import copy
import math
import pickle
import shutil
import sys
import tempfile
import weakref
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from threading import Lock
from typing import IO, Any

import numpy as np
import psutil

LARGE = 2**29
"""A table that takes more bytes than this in float64 is streamed even if it would fit in memory."""

STREAM_IT = "Save it as plain NPY or Parquet, which the command streams, or cluster a sample of its rows."

_COPIES = 3  # Reading holds about this many at once: the file's bytes, its columns, and the chosen values.
_ALWAYS_FITS = 1 << 26
_PIECE_ENTRIES = 2**21  # The few copies that work on a piece takes fit under a tight memory limit.
_PIECE_ROWS = (2**8, 2**16)  # With fewer the time goes to Python, and with more the cells of text take much memory.


class TooLargeError(ValueError):
    """The file's content would not fit in memory, or on the disk."""


def machine_memory() -> int:
    return psutil.virtual_memory().total * 3 // 4


def piece_rows(width: int) -> int:
    """Return how many rows of this many columns are processed at a time."""
    return min(max(_PIECE_ENTRIES // max(width, 1), _PIECE_ROWS[0]), _PIECE_ROWS[1])


def runs(n_rows: int, width: int) -> Iterator[slice]:
    """Cut rows of this many columns into slices that are processed one at a time."""
    step = piece_rows(width)
    return (slice(first, min(first + step, n_rows)) for first in range(0, n_rows, step))


class OpenFile:
    """Wraps a file so that threads may share it, and closes it once nothing refers to it."""

    def __init__(self, stream: IO[bytes]) -> None:
        self.stream, self.size, self._lock = stream, 0, Lock()
        weakref.finalize(self, stream.close)

    def allot(self, n_bytes: int) -> int:
        """Reserve this many bytes at the end of the file, and return their offset."""
        self.size += n_bytes
        return self.size - n_bytes

    def read(self, offset: int, n_bytes: int) -> bytes:
        with self._lock:
            self.stream.seek(offset)
            return self.stream.read(n_bytes)

    def write(self, offset: int, content: bytes) -> None:
        try:
            self.stream.seek(offset)
            self.stream.write(content)
            self.stream.flush()
        except OSError as error:
            raise _no_room(error.strerror) from error


@dataclass(frozen=True, eq=False)
class StoredArray:
    """Keeps an array in a file, and reads and writes it by slices of rows."""

    file: OpenFile
    offset: int
    shape: tuple[int, ...]
    dtype: np.dtype

    def __len__(self) -> int:
        return self.shape[0]

    def __getitem__(self, rows: slice) -> np.ndarray:
        first, end, _ = rows.indices(len(self))
        content = self.file.read(self._place(first), self._place(end) - self._place(first))
        return np.frombuffer(content, self.dtype).reshape(-1, *self.shape[1:])

    def __setitem__(self, rows: slice, values: np.ndarray) -> None:
        self.file.write(self._place(rows.start), values.astype(self.dtype, copy=False).tobytes())

    def __array__(self, dtype: Any = None, copy: Any = None) -> np.ndarray:
        return np.array(self[:], dtype)

    def mapped(self) -> Any:
        """Return a memory map of the array, or the array itself under `ulimit -v`, which would count all of a map."""
        if sys.platform != "win32":
            import resource

            if resource.getrlimit(resource.RLIMIT_AS)[0] != resource.RLIM_INFINITY:
                return self
        return np.memmap(self.file.stream, self.dtype, "r", self.offset, self.shape)

    def _place(self, row: int) -> int:
        return self.offset + row * math.prod(self.shape[1:]) * self.dtype.itemsize


class StoredPiece:
    """Keeps some rows of a column of any kind, pickled in one of our own temporary files."""

    def __init__(self, file: OpenFile, piece: Any) -> None:
        content = pickle.dumps(piece, pickle.HIGHEST_PROTOCOL)
        self._file, self._extent, self._length = file, (file.allot(len(content)), len(content)), len(piece)
        self.dtype = getattr(piece, "dtype", None)
        self.convert: Callable[[Any], Any] = lambda piece: piece
        file.write(self._extent[0], content)

    def __len__(self) -> int:
        return self._length

    def load(self) -> Any:
        return self.convert(pickle.loads(self._file.read(*self._extent)))


@dataclass
class Store:
    """Provides the storage for one table, in memory or in temporary files.

    `read_table` explains the arguments. `memory_limit` is called only for large tables.
    """

    memory_limit: Callable[[], int] = machine_memory
    may_stream: bool = False
    keeps_all: bool = False
    is_streaming: bool = False
    expected: int = 0

    def __post_init__(self) -> None:
        self._files = weakref.WeakValueDictionary[type, OpenFile]()

    def fits(self, n_bytes: float) -> bool:
        return _COPIES * n_bytes <= _ALWAYS_FITS or _COPIES * n_bytes <= self.memory_limit()

    def check_size(self, name: str, n_bytes: float, what: str, advice: str = STREAM_IT) -> None:
        if not self.fits(n_bytes):
            raise TooLargeError(
                f"{name} {what} {n_bytes / 2**30:,.2f} GiB. Reading takes {_COPIES} times that, and the memory "
                f"limit here is {self.memory_limit() / 2**30:,.2f} GiB. {advice}"
            )

    def expect(self, name: str, n_bytes: int) -> None:
        """Announce more bytes of data, counted as float64. If the total is too large, stream it or else refuse it."""
        self.expected += n_bytes
        self.is_streaming = self.may_stream and (self.expected > LARGE or not self.fits(self.expected))
        if not self.is_streaming:
            self.check_size(name, self.expected, "holds")
        elif shutil.disk_usage(tempfile.gettempdir()).free < n_bytes / 2:  # It may be in float32.
            raise _no_room(f"at least {n_bytes / 2**31:,.2f} GiB are needed")

    def empty(self, shape: tuple[int, ...], dtype: Any) -> Any:
        """Return an array that is to be filled by slices of rows."""
        if not self.is_streaming:
            return np.empty(shape, dtype)
        file, dtype = self._file(StoredArray), np.dtype(dtype)
        return StoredArray(file, file.allot(math.prod(shape) * dtype.itemsize), shape, dtype)

    def put(self, piece: Any) -> Any:
        """Keep a piece of a column, and return what stands for it."""
        return StoredPiece(self._file(type(piece)), piece) if self.is_streaming else piece

    def converted(self, kept: Any, convert: Callable[[Any], Any]) -> Any:
        """Return what stands for a conversion of a kept piece. On disk it takes no room, and is redone at each load."""
        if not isinstance(kept, StoredPiece):
            return convert(kept)
        view = copy.copy(kept)
        view.convert = convert
        return view

    def _file(self, content: type) -> OpenFile:
        """Return the temporary file for this type of content.

        Each type has its own file, so that lists free their disk space once they are cut into columns.
        """
        if (file := self._files.get(content)) is None:
            file = self._files[content] = OpenFile(tempfile.TemporaryFile(prefix="riemeans-"))  # noqa: SIM115
        return file


def _no_room(cause: str | None) -> TooLargeError:
    return TooLargeError(
        f"A table this large is streamed through temporary files, and {tempfile.gettempdir()} has no room for them: "
        f"{cause}. Set TMPDIR to a folder on a larger disk."
    )
