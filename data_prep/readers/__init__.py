"""Reads tables from files as people really save them, and chooses what to cluster. See docs/file_formats.md.

`formats` reads a file into a `table`, with the help of `text` where the file has no fixed layout. `selection` then
turns the table into a matrix. A format that has types hands over typed columns, and only text is parsed.
"""

import warnings
from collections.abc import Callable, Sequence
from pathlib import Path

from data_prep.readers.formats.detection import open_file
from data_prep.readers.formats.folders import find_files, join
from data_prep.readers.selection.choosing import select_features
from data_prep.readers.table.pieces import number_type
from data_prep.readers.table.store import Store, machine_memory
from data_prep.readers.table.table import ReadOptions, Table
from data_prep.readers.table.vector_parts import cut_vectors
from data_prep.readers.text.layout import settle_notation
from data_prep.readers.wording import counted, listed

__all__ = ["FileWarning", "ReadOptions", "Table", "read_table", "select_features"]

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
    table.store = store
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
    given = [name for name, value in vars(options).items() if value != getattr(ReadOptions, name)]
    for file in files:
        store.check_size(f"Before {file.name}, the table", held, "holds")
        with open_file(file.path, file.name, store) as (source, kind):
            held += 0 if kind.can_stream else source.size
            tables.append(table := kind.read(source, options))
        table.options, heeded = options, ["missing", "exclude_rows", *kind.options]
        if kind.has_types and any(number_type(column) is None for column in table.columns):
            settle_notation(table, options.decimal)
            heeded.append("decimal")
        unused = [name.replace("_", "-") for name in given if name not in heeded]
        table.notes += [f"--{name} does not apply to {kind.name} files, and had no effect." for name in unused]
    if len(files) == 1 and not paths[0].is_dir():
        return tables[0]
    return join(paths[0].resolve().name if len(paths) == 1 else counted(len(files), "file"), files, tables)
