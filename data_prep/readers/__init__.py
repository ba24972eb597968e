"""Reads tables from files as people really save them. See docs/files.md."""

import warnings
from collections.abc import Callable
from pathlib import Path

from data_prep.readers.formats import open_file
from data_prep.readers.source import machine_memory
from data_prep.readers.table import ReadOptions, Table, check_excluded, unused_options

__all__ = ["FileWarning", "ReadOptions", "Table", "read_table"]

_ABOUT_CODE = (DeprecationWarning, PendingDeprecationWarning, ResourceWarning)


class FileWarning(UserWarning):
    """A doubt about a file. The table's notes say the same."""


def read_table(
    path: Path, options: ReadOptions | None = None, memory_limit: Callable[[], int] = machine_memory
) -> Table:
    """Read a file, or standard input if the path is "-". Every problem with it is a ValueError that names it.

    `memory_limit` gives the bytes that reading may use, and is asked only about large files.
    """
    options = options or ReadOptions()
    with warnings.catch_warnings(record=True, action="always") as caught, open_file(path, memory_limit) as opened:
        source, kind = opened
        table = kind.read(source, options)
    if not table.columns or not table.n_rows:
        raise ValueError(f"{source.name} has no rows.")
    check_excluded(options, table.source, table.n_rows)
    table.missing, table.exclude_rows = options.missing, options.exclude_rows
    table.notes += unused_options(options, kind.name, kind.options)
    doubts = []
    for warning in caught or ():
        if issubclass(warning.category, _ABOUT_CODE):
            warnings.warn_explicit(warning.message, warning.category, warning.filename, warning.lineno)
        else:
            doubts.append(str(warning.message))
    for doubt in dict.fromkeys(doubts):
        table.notes.append(doubt)
        warnings.warn(f"{source.name}: {doubt}", FileWarning, stacklevel=2)
    return table
