"""Reads CSV, TSV, xlsx, NPY and FCS files as people really save them. See docs/files.md."""

from pathlib import Path

from data_prep.readers.binary import read_fcs, read_npy
from data_prep.readers.layout import find_table
from data_prep.readers.rows import spreadsheet_rows, text_rows
from data_prep.readers.table import ReadOptions, Table

__all__ = ["ReadOptions", "Table", "read_table"]


def read_table(path: Path, options: ReadOptions | None = None) -> Table:
    """The format is told from the file's first bytes. Every problem with the file is a ValueError that names it."""
    options = options or ReadOptions()
    try:
        with path.open("rb") as stream:
            magic = stream.read(8)
    except OSError as error:
        raise ValueError(f"Cannot read {path}: {error.strerror}.") from error
    if not magic:
        raise ValueError(f"{path.name} is empty.")
    if magic.startswith(b"\x93NUMPY") or path.suffix.lower() == ".npy":
        return read_npy(path)
    if magic[:5] in (b"FCS2.", b"FCS3.") or path.suffix.lower() == ".fcs":
        return read_fcs(path)
    if magic.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError(f"{path.name} is an old or encrypted Excel file. Save it as plain xlsx or CSV.")
    if magic.startswith(b"\x1f\x8b"):
        raise ValueError(f"{path.name} is compressed. Unpack it first.")
    read_rows = spreadsheet_rows if magic.startswith(b"PK\x03\x04") else text_rows
    return find_table(path.name, read_rows(path, options), options)
