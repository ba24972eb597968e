"""Loads the instances on which exact K-means solvers are measured."""

import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
from sklearn.datasets import load_digits

from data_prep.cytof import EXCERPT, cytof
from data_prep.dataset import Dataset, cache_folder
from data_prep.instances.cases import PLANAR, STANDARD, WIDE
from data_prep.registry import ENTRIES, find_all, has_digest
from data_prep.workloads import workloads

_DIGESTS = {name: digest for entry in ENTRIES for name, digest in entry.files.items()}
_WORKLOADS = {
    "large": [("photo_coffee", 8), ("photo_coffee", 16), ("birch1", 100)],
    "touching": [("pbmc68k_reduced", 10), ("cluto_re0", 13), ("yeast", 17)],  # And `_digits_and_cells`.
    "large_touching": [("letter", 26), ("nilsson_rare", 20), ("cytof_himc", 20)],
}
_LEVINE_POPULATIONS = 14


def cached_folder() -> Path:
    return cache_folder() / "instances"


def benchmark(*, cases: str = "standard", path: str | None = None, seed: int = 0) -> list[Dataset]:
    """The "standard", "planar" or "wide" cases, or those of `_WORKLOADS`.

    `path` is a folder that holds the files, or whose subfolders do. By default it is the downloaded one.
    """
    if cases in _WORKLOADS:
        return workloads(path=path, cases=_WORKLOADS[cases]) + (_digits_and_cells(path) if cases == "touching" else [])
    wanted: dict[str, list[tuple[str, int, float | None]]] = {
        "standard": [(name, k, cost) for name, costs in STANDARD.items() for k, cost in costs.items()],
        "planar": [(name, k, None) for name, figures in PLANAR.items() for k in figures],
        "wide": [(name, k, None) for name, k in WIDE.items()],
    }
    if cases not in wanted:
        raise ValueError(f"data.cases must be standard, planar, wide or one of {', '.join(_WORKLOADS)}, not {cases!r}.")
    files, notes = find_all(dict.fromkeys(case[0] for case in wanted[cases]), path, fewest=1)
    tables = {name: read_instance(file) for name, file in files.items()}
    is_published = {name: has_digest(file.read_bytes(), _DIGESTS[name]) for name, file in files.items()}
    return [
        Dataset(
            name=Path(name).stem,
            features=tables[name],
            n_clusters=n_clusters,
            reference_cost=cost if is_published[name] else None,
            stand_in="" if is_published[name] else f"a {name} that differs from the published file",
            notes=notes,
        )
        for name, n_clusters, cost in wanted[cases]
        if name in files
    ]


def _digits_and_cells(path: str | None) -> list[Dataset]:
    """Return the digits and, if the CyTOF excerpt is there, its cells of the paper's four populations and of all."""
    files, notes = find_all([EXCERPT], path, fewest=0)
    digits = Dataset(name="digits", features=load_digits().data, n_clusters=10, notes=notes)
    if not files:
        return [digits]
    four = cytof(path=str(files[EXCERPT]), n=None)
    every = cytof(path=str(files[EXCERPT]), n=None, individual=None, populations=range(1, _LEVINE_POPULATIONS + 1))
    return [digits, four, replace(every, name="levine", stand_in=f"{len(every.features):,} cells of a CyTOF excerpt")]


def read_instance(path: Path) -> np.ndarray:
    """A text of n and d, then n rows of d numbers, which may be the only file of a zip."""
    try:
        if zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as archive:
                [member] = archive.namelist()
                content = archive.read(member)
        else:
            content = path.read_bytes()
        n, d, *values = content.decode("utf-8-sig").split()
        return np.array(values, dtype=float).reshape(int(n), int(d))
    except (OSError, ValueError, zipfile.BadZipFile) as error:
        raise ValueError(f"{path.name} must hold 'n d' and then n rows of d numbers: {error}") from error
