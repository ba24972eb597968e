"""Reads the bytes of a file, a pipe or an archive's only member, within the memory limit."""

import bz2
import gzip
import io
import lzma
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from importlib import import_module
from types import SimpleNamespace
from typing import IO, Any

from data_prep.readers.table.store import STREAM_IT, Store, TooLargeError
from data_prep.readers.wording import listed

_CHUNK = 1 << 22
_RATE_SAMPLE = 1 << 27  # The unpacked bytes after which the rate so far is taken to hold for the whole file.
_FEWEST_READS = 4096
_OPENERS: dict[str, Callable[[Any], Any]] = {"gzip": gzip.open, "bzip2": bz2.open, "xz": lzma.open}


@dataclass(frozen=True)
class Source:
    name: str
    stream: IO[bytes]
    store: Store

    @property
    def size(self) -> int:
        size = self.stream.seek(0, io.SEEK_END)
        self.stream.seek(0)
        return size

    def read(self, size: int = -1) -> bytes:
        """Return the first `size` bytes, or by default all of them if they fit in memory."""
        if size < 0:
            self.check_size(self.size, "holds")
        self.stream.seek(0)
        content = self.stream.read(size)
        self.stream.seek(0)
        return content

    def check_size(self, n_bytes: float, what: str, advice: str = STREAM_IT) -> None:
        self.store.check_size(self.name, n_bytes, what, advice)

    def check_shape(self, n_rows: int, n_columns: int, advice: str = STREAM_IT) -> None:
        self.check_size(8 * n_rows * n_columns, f"holds {n_rows:,} × {n_columns:,} numbers, or", advice)

    @contextmanager
    def reading_as(self, kind: str) -> Iterator[None]:
        """Name the file and its format in whatever a format's library raises."""
        try:
            yield
        except TooLargeError:
            raise
        except Exception as error:
            cause = f"{error} is missing" if isinstance(error, KeyError) else str(error) or type(error).__name__
            raise ValueError(f"{self.name} is not a readable {kind}: {' '.join(cause.split())[:300]}") from error


def import_extra(module: str, extra: str, name: str, what: str) -> Any:
    """Import an optional library, and name the extra to install if it is missing."""
    try:
        return import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        raise ValueError(
            f"{name} is {what}, which needs {package} ({error}). "
            f"Install the extra '{extra}', or run: pip install {package}"
        ) from error


def buffered(source: Source, unpacked_share: Callable[[], float] | None = None) -> Source:
    """Hold a stream that cannot seek in memory. `unpacked_share` says how far a compressed file has been read."""
    held = io.BytesIO()
    while chunk := source.stream.read(_CHUNK):
        held.write(chunk)
        source.check_size(held.tell(), "unpacks to at least" if unpacked_share else "holds at least")
        if unpacked_share and held.tell() >= _RATE_SAMPLE:
            advice = "If the rest packs less well, unpack it first."
            source.check_size(held.tell() / unpacked_share(), "unpacks, at the rate of its start, to", advice)
    return replace(source, stream=held)


def decompressed(source: Source, kind: str) -> Source:
    size = source.size
    # The decompressor is kept from reading far ahead, so that the position in the file shows its progress.
    most = max(size // _FEWEST_READS, 32)
    trickle = SimpleNamespace(read=lambda wanted: source.stream.read(min(wanted, most)))
    with source.reading_as(f"{kind} file"), _OPENERS[kind](trickle) as stream:
        return buffered(replace(source, stream=stream), lambda: source.stream.tell() / size)


def zip_members(source: Source) -> list[str]:
    """List the files in an archive, and refuse it if their stated sizes exceed the memory limit.

    The stated sizes can be trusted, since `zipfile` unpacks no more than that.
    """
    with source.reading_as("zip, xlsx or NPZ file"), zipfile.ZipFile(source.stream) as archive:
        members = [info for info in archive.infolist() if not info.is_dir()]
    source.check_size(sum(info.file_size for info in members), "unpacks to")
    return [info.filename for info in members if not is_litter(info.filename)]


def is_litter(member: str) -> bool:
    """Tell whether a member is one of the files that macOS and Windows add to an archive."""
    name = member.rpartition("/")[2]
    return member.startswith("__MACOSX/") or name.startswith("._") or name in (".DS_Store", "Thumbs.db", "desktop.ini")


def unzipped(source: Source, members: list[str]) -> Source:
    if len(members) != 1:
        raise ValueError(
            f"{source.name} is a zip archive of {len(members)} files ({listed(members) or 'none'}). "
            "Unpack the one to cluster."
        )
    with source.reading_as("zip file"), zipfile.ZipFile(source.stream) as archive, archive.open(members[0]) as stream:
        return buffered(replace(source, stream=stream))
