"""Reads a file, a folder or several of either as one table."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import fields
from pathlib import Path

from data_prep.readers.formats.detection import open_file
from data_prep.readers.formats.folders import File, find_files, join
from data_prep.readers.table.store import Store, machine_memory
from data_prep.readers.table.table import ReadOptions, Table
from data_prep.readers.table.vector_parts import cut_vectors
from data_prep.readers.wording import counted, listed

_ABOUT_CODE = (DeprecationWarning, PendingDeprecationWarning, ResourceWarning)


class FileWarning(UserWarning):
    """Warns of something doubtful in a file. The table's notes say the same."""


def read_table(
    path: Path | Sequence[Path],
    options: ReadOptions | None = None,
    memory_limit: Callable[[], int] = machine_memory,
    may_stream: bool = False,
    keeps_all: bool = False,
) -> Table:
    """Read a file, a folder of Parquet files, or several of either as one table. The path "-" is standard input.

    Every problem with a file is a ValueError that names it. `memory_limit` gives the bytes that reading may use.
    If it `may_stream`, a large NPY or Parquet table is kept in temporary files, and otherwise it is refused. If it
    `keeps_all`, the numbers and vectors of a Parquet file also have their `Table.originals`, which takes more room.
    """
    paths, options = [path] if isinstance(path, Path) else list(path), options or ReadOptions()
    store = Store(memory_limit, may_stream, keeps_all)
    with warnings.catch_warnings(record=True, action="always") as caught:
        table = _read_all(paths, options, store)
    if not table.columns or not table.n_rows:
        raise ValueError(f"{table.source} has no rows.")
    if absent := [str(number) for number in options.exclude_rows if not 1 <= number <= table.n_rows]:
        raise ValueError(f"--exclude-rows names {listed(absent)}, but {table.source} has rows 1 to {table.n_rows:,}.")
    table.options, table.store = options, store
    cut_vectors(table)
    doubts = []
    for warning in caught or ():
        if issubclass(warning.category, _ABOUT_CODE):
            warnings.warn_explicit(warning.message, warning.category, warning.filename, warning.lineno)
        else:
            doubts.append(str(warning.message))
    for doubt in dict.fromkeys(doubts):
        table.notes.append(doubt)
        warnings.warn(f"{table.source}: {doubt}", FileWarning, stacklevel=2)
    if store.is_streaming:
        table.notes.append("The table is large, so it was streamed through temporary files.")
    return table


def _read_all(paths: list[Path], options: ReadOptions, store: Store) -> Table:
    files, tables, held = find_files(paths), list[Table](), 0
    source = paths[0].resolve().name if len(paths) == 1 else counted(len(files), "file")
    for file in files:
        store.check_size(f"Before {file.name}, the table", held, "holds")
        table, n_bytes = _read(file, options, store)
        tables.append(table)
        held += n_bytes
    return join(source, files, tables) if len(files) > 1 or paths[0].is_dir() else tables[0]


def _read(file: File, options: ReadOptions, store: Store) -> tuple[Table, int]:
    """Read one file, and also return how many of its bytes cannot be streamed."""
    with open_file(file.path, file.name, store) as (source, kind):
        n_bytes = 0 if kind.can_stream else source.size
        table = kind.read(source, options)
    given = [field.name for field in fields(options) if getattr(options, field.name) != field.default]
    unused = [name.replace("_", "-") for name in given if name not in ("missing", "exclude_rows", *kind.options)]
    table.notes += [f"--{name} does not apply to {kind.name} files, and had no effect." for name in unused]
    return table, n_bytes
