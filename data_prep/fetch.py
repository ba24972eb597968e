"""Fetches the data files of the experiments into the cache, and keeps only those that have the listed digests."""

import argparse
import subprocess
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from http.client import HTTPException
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.request import urlopen
from zipfile import BadZipFile, ZipFile

import numpy as np

from data_prep import conversions
from data_prep.atomic import replacing
from data_prep.dataset import MissingDataError, cache_folder
from data_prep.registry import ENTRIES, Entry, digest_of_arrays, find, has_digest

_GITHUB = "https://raw.githubusercontent.com"
_FAILURES = (OSError, ValueError, KeyError, EOFError, HTTPException, BadZipFile)
# The wheel is only unpacked, so every machine asks for the same one.
_PIP_OPTIONS = (
    "--no-deps", "--only-binary=:all:", "--python-version=3.11", "--platform=manylinux2014_x86_64",
    "--platform=manylinux_2_28_x86_64",
)  # fmt: skip

Origin = Callable[[Entry, str], bytes]
"""Returns the content of one of an entry's files, or raises MissingDataError if it has none."""


def download(url: str) -> bytes:
    try:
        with urlopen(url, timeout=60) as response:
            return response.read()
    except _FAILURES as error:
        raise OSError(f"{url} failed ({error})") from error


def _from_publisher(mirror: str, entry: Entry, file: str) -> bytes:
    if entry.repository:
        return download(f"{mirror.rstrip('/')}/{entry.repository}/{file}")
    if not entry.wheel:
        raise MissingDataError("it has no download; see docs/data.md")
    with TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "pip", "download", *_PIP_OPTIONS, "--dest", folder, entry.wheel]
        if (done := subprocess.run(command, capture_output=True, text=True, errors="replace")).returncode:
            raise OSError(f"pip could not download {entry.wheel}: {done.stderr.strip()}")
        with ZipFile(next(Path(folder).glob("*.whl"))) as wheel:
            return wheel.read(file)


def _from_folder(folder: Path, entry: Entry, file: str) -> bytes:
    if found := find(str(Path(entry.folder, Path(file).name)), folder):
        return found.read_bytes()
    raise MissingDataError(f"it is not in {folder}")


def _keep(entry: Entry, file: str, folder: Path, origin: Origin) -> Path:
    """Put a published file into the folder, unless a good copy is there."""
    target, digest = folder / Path(file).name, entry.files[file]
    if not (target.is_file() and has_digest(target.read_bytes(), digest)):
        if not has_digest(content := origin(entry, file), digest):
            raise ValueError(f"{target.name} lacks the digest {digest}, so it is incomplete or another file")
        with replacing(target) as temporary:
            temporary.write_bytes(content)
    return target


def _convert(entry: Entry, target: Path, origin: Origin, local: Path | None) -> None:
    """Write an entry's .npz, from a copy in the folder `local` or from the published files, unless it is there."""
    with suppress(*_FAILURES), np.load(target) as stored:
        if digest_of_arrays(stored) == entry.arrays:
            return
    if local and (copy := find(target.name, local)):
        with np.load(copy) as stored:
            arrays = dict(stored)
    else:
        files = [_keep(entry, file, cache_folder() / "published", origin) for file in entry.files]
        arrays = getattr(conversions, entry.conversion)(*files)
    if digest_of_arrays(arrays) != entry.arrays:
        raise ValueError(f"its arrays lack the digest {entry.arrays}, so they differ from those of the stored results")
    with replacing(target) as temporary:
        np.savez(temporary, **arrays)


def fetch(names: Sequence[str], origin: Origin, local: Path | None = None, out: Path | None = None) -> int:
    """Fetch the named entries, or all, and return an exit code. Files that `origin` lacks fail only if named."""
    steps: dict[Path, Callable[[], object]] = {}
    for entry in [entry for entry in ENTRIES if entry.name in names or not names]:
        folder = out or cache_folder() / entry.folder
        if entry.conversion:
            target = folder / f"{entry.name}.npz"
            steps[target] = partial(_convert, entry, target, origin, local)
        else:
            steps |= {folder / Path(file).name: partial(_keep, entry, file, folder, origin) for file in entry.files}
    n_ready = n_absent = 0
    for target, step in steps.items():
        try:
            step()
            print(f"{target.name} is ready.", flush=True)
            n_ready += 1
        except MissingDataError as error:
            print(f"Left out {target.name}: {error}.", file=sys.stderr)
            n_absent += 1
        except ModuleNotFoundError as error:
            print(f"Could not get {target.name}: it needs `pip install {error.name}`.", file=sys.stderr)
        except _FAILURES as error:
            print(f"Could not get {target.name}: {error}.", file=sys.stderr)
    print(f"{n_ready} of {len(steps)} files are ready in {out or cache_folder()}")
    return 0 if n_ready and n_ready + (0 if names else n_absent) == len(steps) else 1


def main(arguments: Sequence[str] | None = None) -> int:
    known = dict.fromkeys(entry.name for entry in ENTRIES)
    parser = argparse.ArgumentParser(prog="python -m data_prep.fetch", description=__doc__)
    parser.add_argument("names", nargs="*", help=f"any of {', '.join(known)} (default: all)")
    origins = parser.add_mutually_exclusive_group()
    origins.add_argument("--url", default=_GITHUB, help="a mirror that serves OWNER/REPOSITORY/COMMIT/PATH")
    origins.add_argument("--from", dest="local", type=Path, metavar="FOLDER", help="copy from here, with no network")
    parser.add_argument("--out", type=Path, metavar="FOLDER", help="default: the cache, where the experiments look")
    options = parser.parse_args(arguments)
    if unknown := set(options.names) - set(known):
        parser.error(f"there is no data set {unknown.pop()}. Valid: {', '.join(known)}")
    if options.local and not options.local.is_dir():
        parser.error(f"{options.local} is not a folder")
    origin = partial(_from_folder, options.local) if options.local else partial(_from_publisher, options.url)
    return fetch(options.names, origin, options.local, options.out)


if __name__ == "__main__":
    sys.exit(main())
