"""Finds the files of a data set, and joins them into one table."""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from data_prep.readers.formats.detection import STANDARD_INPUT
from data_prep.readers.formats.parquet import import_arrow, is_parquet
from data_prep.readers.table.kinds import NUMBERS
from data_prep.readers.table.pieces import Original, Pieces, number_type
from data_prep.readers.table.table import AN_ID, PARTITION_KEY, Part, Table
from data_prep.readers.wording import counted, listed

_NULL_KEY = "__HIVE_DEFAULT_PARTITION__"
_VERSIONED = {"a Delta": "_delta_log", "a Hudi": ".hoodie", "an Iceberg": "metadata/*.metadata.json*"}


class File(NamedTuple):
    path: Path
    name: str  # For messages and the output.
    keys: dict[str, str]  # From the folders above it that are named key=value.


def find_files(paths: Sequence[Path]) -> list[File]:
    """List the given files in the given order, with the Parquet files of each folder in its place."""
    files, is_alone = list[File](), len(paths) == 1
    for path in paths:
        if path == STANDARD_INPUT:
            files.append(File(path, "standard input", {}))
        elif path.is_dir():
            files += _in_folder(path, is_alone)
        else:
            files.append(File(path, path.name if is_alone else path.as_posix(), {}))
    seen = dict[Path, File]()
    for file in files:
        if (first := seen.setdefault(file.path.resolve(), file)) is not file:
            raise ValueError(f"{first.name} is given twice, so its rows would count twice.")
    return files


def _in_folder(folder: Path, is_alone: bool) -> Iterator[File]:
    """Find the parts as pyarrow does, which passes over names that begin with a dot or an underscore."""
    dataset = import_arrow("dataset", str(folder), "a folder of Parquet files")
    import pyarrow

    root = folder.resolve()
    found = sorted(dataset.dataset(root, schema=pyarrow.schema([]), format="parquet").files)
    parts = {Path(name).relative_to(root): is_parquet(Path(name)) for name in found}
    for above in sorted({root, *(parent for path in parts for parent in (root / path).parents)}):
        for kind, sign in _VERSIONED.items():
            if any(above.glob(sign)):
                raise ValueError(
                    f"{above} is {kind} table, whose files may hold rows that were deleted or replaced. "
                    "Export it as plain Parquet, or name its files on the command line."
                )
    others = listed(path.as_posix() for path, is_part in parts.items() if not is_part)
    if not any(parts.values()):
        advice = f" To read other files as one table, name them all. It has: {others}." if others else ""
        raise ValueError(f"{folder} is a folder without Parquet files.{advice}")
    if others:
        warnings.warn(f"Passed over what is not Parquet: {others}.", stacklevel=2)
    for path in filter(parts.get, parts):
        pairs = (map(unquote, name.split("=", 1)) for name in path.parent.parts if "=" in name)
        keys = {key: "" if value == _NULL_KEY else value for key, value in pairs}
        yield File(root / path, (path if is_alone else folder / path).as_posix(), keys)


def join(source: str, files: list[File], tables: list[Table]) -> Table:
    """Put the tables one below the other. Columns are matched by name, and the keys of folders become columns."""
    for file, table in zip(files, tables, strict=True):
        for key, value in file.keys.items():
            if key in table.names:  # Polars keeps it in the files too.
                table.not_features[table.names.index(key)] = PARTITION_KEY
            else:
                table.add_column(key, [value] * table.n_rows, PARTITION_KEY)
    first, *_ = tables = [table for table in tables if table.columns and table.n_rows] or tables[:1]
    _drop_unshared_row_names(tables)
    if differing := [f"{table.source} {how}" for table in tables if (how := _difference(table, first))]:
        raise ValueError(f"The files must have the same columns. Compared with {first.source}: {listed(differing, 6)}.")
    if len(marks := {table.decimal: table.source for table in tables if table.decimal}) > 1:
        marks = {table.decimal: table.source for table in tables if table.decimal and _has_written_numbers(table)}
    if len(marks) > 1:
        raise ValueError(
            f"{marks[',']} has decimal commas, and {marks['.']} does not. Save the files alike, or if they are, "
            "name the mark with --decimal."
        )
    orders = [_order(table, first) for table in tables]
    pairs, starts = list(zip(tables, orders, strict=True)), accumulate((table.n_rows for table in tables), initial=0)
    notes = [(note, table.source) for table in tables for note in table.notes]
    shared = [note for note in first.notes if all(note in table.notes for table in tables)]
    return replace(
        first,
        source=source,
        columns=[Pieces(table.columns[order[j]] for table, order in pairs) for j in range(len(first.names))],
        not_features={j: why for t, order in pairs for j, own in enumerate(order) if (why := t.not_features.get(own))},
        originals={
            j: Original(Pieces(o.pieces for o in own), sum((o.fields for o in own), ()), own[0].pandas_entry)
            for j in first.originals
            if len(own := [t.originals[order[j]] for t, order in pairs if order[j] in t.originals]) == len(tables)
        },
        has_one_notation=all(table.has_one_notation for table in tables),
        decimal=next(iter(marks), None),
        parts=[Part(table.source, start, table.lines) for table, start in zip(tables, starts, strict=False)],
        notes=[
            f"Joined {counted(len(files), 'file')}: {listed((file.name for file in files), 6)}.",
            *shared,
            *(f"{name}: {note}" for note, name in notes if note not in shared),
        ],
        lines=None,
        matrix=None,
    )


def _drop_unshared_row_names(tables: list[Table]) -> None:
    """Drop the index that pandas stores only in the parts where it is not simply the rows' numbers."""
    shared = set.intersection(*(set(table.names) for table in tables))
    for table in tables:
        for j, reason in sorted(table.not_features.items(), reverse=True):
            if reason == AN_ID and table.names[j] not in shared:
                table.notes.append(f"Passed over its row names, {table.names[j]!r}, which other files lack.")
                table.replace_columns({j: []})


def _has_written_numbers(table: Table) -> bool:
    return any(number_type(column) is None and table.kind(j) == NUMBERS for j, column in enumerate(table.columns))


def _order(table: Table, first: Table) -> Sequence[int]:
    return range(len(table.names)) if table.names == first.names else [table.names.index(name) for name in first.names]


def _difference(table: Table, first: Table) -> str:
    """Say how a table's columns differ from those of the first, or return "" if they do not."""
    own, expected = set(table.names), set(first.names)
    sides = {"lacks": sorted(expected - own), "also has": sorted(own - expected)}
    if own != expected:
        return " and ".join(f"{verb} {listed(map(repr, names), 6)}" for verb, names in sides.items() if names)
    if table.names != first.names and not len(own) == len(table.names) == len(first.names):
        return "repeats a name, and has its columns in another order"
    for j, place in enumerate(_order(table, first)):
        if table.units.get(place) != first.units.get(j):
            return f"has {first.names[j]!r} in {table.units.get(place, 'no unit')}, not {first.units.get(j, 'no unit')}"
        if table.aliases[place : place + 1] != first.aliases[j : j + 1]:
            return f"has another marker in {first.names[j]!r}"
    return ""
