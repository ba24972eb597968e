"""Draws from the 80,415 cells of one control sample, measured by mass cytometry.

Cells and gates: FlowRepository FR-FCM-Z2YR, as distributed by claradrachmann/cyDefine (GPL-3).
"""

import sys
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

import numpy as np

from data_prep.cytof import COFACTOR, PAPER_DRAW
from data_prep.dataset import Dataset, MissingDataError, cache_folder, draw_rows, file_version, read_arrays
from data_prep.readers import read_table

FORMAT_VERSION = 1
MARKERS = (
    "CD16", "CD26", "CD8a", "CD33", "CD161", "CCR10", "CCR7", "CCR9", "CD3", "ICOS", "CD45RA", "CD27", "CXCR3", "NKG2A",
    "CD14", "CD127", "CD57", "HLADR", "CD62L", "CD19", "IgG", "CD4", "IgD", "IgA", "CD86", "CCR6", "CD20", "CD56",
    "TCRgd", "CD123", "CD11c", "CD25", "CXCR5", "CD38", "a4b7", "PD1", "CLA",
)  # fmt: skip

_LINEAGES = ("NK", "CD4", "CD8", "B")  # The paper's four populations. A gate's name has its lineage before any dash.


def cached_file() -> Path:
    return cache_folder() / "cytof_himc.npz"


def himc(*, path: str | None = None, n: int | None = PAPER_DRAW, seed: int = 0) -> Dataset:
    """n of the NK, CD4 T, CD8 T and B cells, drawn uniformly, as asinh(x/5) of the 37 markers."""
    file = cached_file() if path is None else Path(path)
    if path is None and not file.is_file():
        raise MissingDataError("The HIMC cells are not here. Run `python -m data_prep.fetch cytof_himc`.")
    markers, lineages = _pool(file, file_version(file) if file.is_file() else None)
    rows = draw_rows(len(markers), n, seed, f"cells that {file.name} has in the four lineages")
    return Dataset(
        name="himc",
        features=np.arcsinh(markers[rows].astype(np.float64) / COFACTOR),
        labels=lineages[rows],
        n_clusters=len(_LINEAGES),
        stand_in=f"{len(rows):,} of {len(markers):,} HIMC cells of the same lineages, for the paper's Levine cells",
    )


@lru_cache(maxsize=1)
def _pool(file: Path, version: object) -> tuple[np.ndarray, np.ndarray]:
    stored = read_arrays(file, ("X", "y", "classes"), "`python -m data_prep.fetch`", optional=["format_version"])
    if stored.get("format_version", 1) > FORMAT_VERSION:
        raise ValueError(f"{file.name} was written by a newer riemeans. Upgrade to read it.")
    stems = [name.partition("-")[0] for name in stored["classes"].tolist()]
    lineages = np.array([_LINEAGES.index(stem) if stem in _LINEAGES else -1 for stem in stems])[stored["y"]]
    return stored["X"][lineages >= 0], lineages[lineages >= 0]


def read_markers(file: Path) -> np.ndarray:
    """Without the barcodes and the instrument's channels. Upstream, a marker is written like 115In_HLA-DR."""
    table = read_table(file)
    places = {alias.partition("_")[2].replace("-", ""): place for place, alias in enumerate(table.aliases)}
    return np.column_stack([table.numbers(places[marker]) for marker in MARKERS]).astype(np.float32)


def main(arguments: Sequence[str] | None = None) -> int:
    from data_prep import fetch

    return fetch.main(["cytof_himc", *(sys.argv[1:] if arguments is None else arguments)])


if __name__ == "__main__":
    sys.exit(main())
