"""Tells a file's format from its first bytes, and unpacks it."""

import re
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path, PurePath
from typing import NamedTuple

from data_prep.readers.formats.arff import read_arff
from data_prep.readers.formats.arrays import read_mat, read_npy, read_npz
from data_prep.readers.formats.delimited import read_delimited
from data_prep.readers.formats.fcs import read_fcs
from data_prep.readers.formats.h5ad import read_h5ad
from data_prep.readers.formats.parquet import read_parquet
from data_prep.readers.formats.source import Source, buffered, decompressed, unzipped, zip_members
from data_prep.readers.formats.workbook import read_workbook
from data_prep.readers.table.store import Store
from data_prep.readers.table.table import ReadOptions, Table
from data_prep.readers.text.encoding import decode_start

STANDARD_INPUT = Path("-")


class Format(NamedTuple):
    name: str
    read: Callable[[Source, ReadOptions], Table]
    options: tuple[str, ...] = ()  # The fields of `ReadOptions` that it heeds.
    can_stream: bool = False
    has_types: bool = True  # Whether each whole column is either typed or text.


_LAYOUT_OPTIONS = ("decimal", "header", "header_line", "skip_footer")
_TEXT = Format("delimited text", read_delimited, ("encoding", "delimiter", *_LAYOUT_OPTIONS), has_types=False)
_WORKBOOK = Format("workbook", read_workbook, ("sheet", *_LAYOUT_OPTIONS), has_types=False)
_ARFF = Format("ARFF", read_arff, ("encoding",), has_types=False)
_NPZ = Format("NPZ", read_npz, ("array",))
_MAT = Format("MAT", read_mat, ("array",))
_BINARY = {
    rb"\x93NUMPY": Format("NPY", read_npy, can_stream=True),
    rb"FCS[23]\.\d": Format("FCS", read_fcs),
    rb"MATLAB 5\.0 MAT-file": _MAT,
    rb"\xd0\xcf\x11\xe0": _WORKBOOK,
    rb"PAR1\x15": Format("Parquet", read_parquet, can_stream=True),
    rb"\x89HDF\r\n\x1a\n": Format("h5ad", read_h5ad, ("array",)),
}
_COMPRESSED = {rb"\x1f\x8b": "gzip", rb"BZh[1-9](1AY&SY|\x17rE8P)": "bzip2", rb"\xfd7zXZ\0": "xz"}
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")

_EXPORT, _UNPACK = "Save the table as CSV.", "Unpack it first."
_OTHER_BINARY = {
    rb"MATLAB 7\.3": "a MAT file of version 7.3. Save it again with the option -v7.",
    rb".{257}ustar(\0| {2}\0)": f"a tar archive. {_UNPACK}",
    rb"\x28\xb5\x2f\xfd": f"compressed with Zstandard. {_UNPACK}",
    rb"7z\xbc\xaf": f"a 7-Zip archive. {_UNPACK}",
    rb"Rar!\x1a": f"a RAR archive. {_UNPACK}",
    rb"ARROW1\0|FEA1\0": "an Arrow (Feather) file. Save it as Parquet.",
    rb"RD[XA][23]\n|X\n\0\0\0": f"an R data file. {_EXPORT}",
    rb"\$FL[23]@": f"an SPSS file. {_EXPORT}",
    rb"<stata_dta>": f"a Stata file. {_EXPORT}",
    rb"\0{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}": f"a SAS file. {_EXPORT}",
    rb"SQLite format 3\0": f"an SQLite database. {_EXPORT}",
    rb"CDF[\x01\x02\x05]": f"a netCDF file. {_EXPORT}",
    rb"\x80[\x02-\x05]": f"a Python pickle, which could run code if it were opened. {_EXPORT}",
    rb"%PDF-": f"a PDF document, not a text table. {_EXPORT}",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "a picture, not a text table. Save its pixels as NPY.",
}
_OTHER_TEXT = {
    r'\s*(\{\s*"|\[\s*[\[{])': f"a JSON file. {_EXPORT}",
    r"(?i)\s*<(!doctype|html|table|\?xml)": f"an HTML or XML page, perhaps from a failed download. {_EXPORT}",
    r"%%MatrixMarket": "a Matrix Market file. Save it with scipy.sparse.save_npz.",
    r"version https://git-lfs": "a Git LFS pointer, not the data. Run `git lfs pull`.",
    r"(\S+( +\d+:[-+.\deE]+)+ *\r?\n){2}": "a LIBSVM file. Save it with scipy.sparse.save_npz.",
}
_SUFFIXES = {".npy": "NPY", ".npz": "NPZ", ".fcs": "FCS", ".xlsx": "xlsx", ".parquet": "Parquet", ".h5ad": "HDF5"}
_START = 1 << 16  # Long enough for the comments above an ARFF header.
_MOST_LAYERS = 3


@contextmanager
def open_file(path: Path, name: str, store: Store) -> Iterator[tuple[Source, Format]]:
    """Give the file's unpacked content and its format. Messages call the file by `name`."""
    with ExitStack() as stack:
        try:
            stream = sys.stdin.buffer if path == STANDARD_INPUT else stack.enter_context(path.open("rb"))
            source = Source(name, stream, store)
            if path == STANDARD_INPUT or not stream.seekable():
                source = buffered(source)
        except OSError as error:
            raise ValueError(f"Cannot read {path}: {error.strerror}.") from error
        for _ in range(1 + _MOST_LAYERS):
            found = _identify(source)
            if isinstance(found, Format):
                source.stream.seek(0)
                yield source, found
                return
            source = found
        raise ValueError(f"{source.name} is packed more than {_MOST_LAYERS} times over. {_UNPACK}")


def _identify(source: Source) -> Format | Source:
    """Return the file's format or, if the file is compressed, its unpacked content."""
    start = source.read(_START)
    if not start:
        raise ValueError(f"{source.name} is empty.")
    for pattern, kind in _BINARY.items():
        if re.match(pattern, start):
            return kind
    for pattern, compression in _COMPRESSED.items():
        if re.match(pattern, start):
            return decompressed(source, compression)
    for pattern, what in _OTHER_BINARY.items():
        if re.match(pattern, start, re.DOTALL):
            raise ValueError(f"{source.name} is {what}")
    if start.startswith(_ZIP):
        members = zip_members(source)
        if "[Content_Types].xml" in members or "META-INF/manifest.xml" in members:
            return _WORKBOOK
        return _NPZ if members and all(name.endswith(".npy") for name in members) else unzipped(source, members)
    suffix = PurePath(source.name).suffix.lower()
    if suffix == ".mat" and b"\0" in start[:4]:
        return _MAT  # Version 4 has no signature.
    if suffix in _SUFFIXES and b"\0" in start:
        raise ValueError(f"{source.name} is not a readable {_SUFFIXES[suffix]} file: it does not begin like one.")
    text = decode_start(start)
    for text_pattern, what in _OTHER_TEXT.items():
        if re.match(text_pattern, text):
            raise ValueError(f"{source.name} is {what}")
    lines = (line.strip().lower() for line in text.splitlines())
    first = next((line for line in lines if line and not line.startswith("%")), "")
    return _ARFF if first.startswith("@relation") else _TEXT
