"""Before any work, the command refuses outputs that could not be written or would destroy an input."""

import argparse
import os
import sys
from contextlib import suppress
from itertools import combinations
from pathlib import Path

from data_prep.readers import PARQUET_SUFFIXES, STANDARD_INPUT, import_arrow, is_parquet

_SUFFIXES = {"--plot": (".png", ".pdf", ".svg"), "--report": (".html", ".htm"), "--save": (".json",)}


def destinations(options: argparse.Namespace) -> dict[str, Path]:
    """Return the files to write, keyed by their options."""
    paths = {"-o": options.output, "--plot": options.plot, "--report": options.report, "--save": options.save}
    return {option: path for option, path in paths.items() if path is not None}


def inputs(options: argparse.Namespace) -> list[Path]:
    return [options.file, *options.more_files]


def check_destinations(options: argparse.Namespace) -> None:
    paths = destinations(options)
    for option, path in paths.items():
        for what, source in [*(("input file", file) for file in inputs(options)), ("model", options.model)]:
            if source is not None and _is_same_file(path, source):
                raise ValueError(f"{path} is the {what}, and would be overwritten. Choose another name.")
        is_part = path.suffix.lower() in PARQUET_SUFFIXES or (path.is_file() and is_parquet(path))
        if is_part and any(source.resolve() in path.resolve().parents for source in inputs(options)):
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


def _is_same_file(path: Path, source: Path) -> bool:
    with suppress(OSError):
        stat = os.fstat(sys.stdin.fileno()) if source == STANDARD_INPUT else source.stat()
        return os.path.samestat(path.stat(), stat)
    return False
