"""Before any work, the command refuses outputs that could not be written or would destroy an input."""

import argparse
import os
import sys
from contextlib import suppress
from itertools import combinations
from pathlib import Path

from data_prep.readers import Table
from data_prep.readers.formats.detection import STANDARD_INPUT
from data_prep.readers.formats.parquet import PARQUET_SUFFIXES, import_arrow, is_parquet

_SUFFIXES = {"--plot": (".png", ".pdf", ".svg"), "--report": (".html", ".htm"), "--save": (".json",)}
_TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", *PARQUET_SUFFIXES)
_SHEET_ROWS, _SHEET_COLUMNS = 2**20, 2**14


def check_destinations(options: argparse.Namespace) -> list[Path]:
    """Return the files that are to be written."""
    given = {"-o": options.output, "--plot": options.plot, "--report": options.report, "--save": options.save}
    paths = {option: path for option, path in given.items() if path is not None}
    for option, path in paths.items():
        for what, source in [*(("input file", file) for file in options.inputs), ("model", options.model)]:
            if source is not None and _is_same_file(path, source):
                raise ValueError(f"{path} is the {what}, and would be overwritten. Choose another name.")
        is_part = path.suffix.lower() in PARQUET_SUFFIXES or (path.is_file() and is_parquet(path))
        if is_part and any(source.resolve() in path.resolve().parents for source in options.inputs):
            raise ValueError(f"{path} lies in the input folder, and would replace or join its files. Write elsewhere.")
        if path.is_dir():
            raise ValueError(f"{path} is a folder. Give a file name.")
        if path == STANDARD_INPUT or (path.exists() and not path.is_file()):
            raise ValueError(f"{option} needs the name of an ordinary file, not {path}.")
        if option in _SUFFIXES and path.suffix.lower() not in _SUFFIXES[option]:
            raise ValueError(f"{option} needs a name that ends in {', '.join(_SUFFIXES[option])}, not {path.name}.")
        folder = next(parent for parent in path.resolve().parents if parent.exists())
        if not folder.is_dir() or not os.access(folder, os.W_OK):
            raise ValueError(f"Cannot write {path}: {folder} is not a folder that you may write in.")
    if options.output is not None and options.output.suffix.lower() in PARQUET_SUFFIXES:
        import_arrow("parquet", str(options.output))
    for (first, left), (second, right) in combinations(paths.items(), 2):
        if left.resolve() == right.resolve():
            raise ValueError(f"{first} and {second} name the same file.")
    return list(paths.values())


def check_fits(options: argparse.Namespace, table: Table) -> None:
    if options.output is not None and options.output.suffix.lower() == ".xlsx":
        if table.n_rows >= _SHEET_ROWS:
            raise ValueError(f"A sheet holds at most {_SHEET_ROWS:,} rows. Write a .csv file.")
        if options.with_input and len(table.names) + 3 + 2 * bool(table.parts) > _SHEET_COLUMNS:
            raise ValueError(f"A sheet holds at most {_SHEET_COLUMNS:,} columns. Write a .csv file.")


def on_ending(path: Path | None) -> list[str]:
    if path is None or path.suffix.lower() in _TABLE_SUFFIXES:
        return []
    return [f"{path.name} is written as CSV text, since it ends in none of {', '.join(_TABLE_SUFFIXES)}."]


def _is_same_file(path: Path, source: Path) -> bool:
    with suppress(OSError):
        stat = os.fstat(sys.stdin.fileno()) if source == STANDARD_INPUT else source.stat()
        return os.path.samestat(path.stat(), stat)
    return False
