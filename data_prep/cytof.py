"""Draws cells from the Levine_32dim mass cytometry data.

Cells and gates: Levine et al., Cell 162 (2015). Preparation: L. M. Weber (MIT licence).
"""

import argparse
import sys
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

import numpy as np

from data_prep.dataset import Dataset, MissingDataError, cache_folder, draw_rows, file_version
from data_prep.readers import read_table
from data_prep.registry import find

EXCERPT = "levine32*.csv"
MARKERS = (
    "CD45RA", "CD133", "CD19", "CD22", "CD11b", "CD4", "CD8", "CD34", "Flt3", "CD20", "CXCR4", "CD235ab", "CD45",
    "CD123", "CD321", "CD14", "CD33", "CD47", "CD11c", "CD7", "CD15", "CD16", "CD44", "CD38", "CD13", "CD3", "CD61",
    "CD117", "CD49d", "HLA-DR", "CD64", "CD41",
)  # fmt: skip
PAPER_DRAW = 1800
COFACTOR = 5.0

_ADVICE = "Run `python -m data_prep.fetch cytof`, or pass data.path=FILE."
_PAPER_INDIVIDUAL = 1
_PAPER_POPULATIONS = (2, 7, 8, 9)
_FULL_ROWS = 265_627
_LARGEST_TRANSFORMED = 15.0  # asinh(x/5) passes this only at eight million counts.


def cached_file() -> Path:
    return cache_folder() / "Levine_32dim.fcs"


def cytof(
    *,
    path: str | None = None,
    n: int | None = PAPER_DRAW,
    individual: int | None = _PAPER_INDIVIDUAL,
    populations: Sequence[int] = _PAPER_POPULATIONS,
    transformed: bool | None = None,
    seed: int = 0,
) -> Dataset:
    """n cells of one individual's gated populations, drawn uniformly, as asinh(x/5) of the 32 markers.

    With `individual=None` they are of both. `transformed` says whether the file already holds asinh(x/5); None tells
    it from the largest value. Without a path, the cells come from the full file in the cache, or else from the excerpt.
    """
    file = Path(path) if path is not None else find(cached_file().name) or find(EXCERPT)
    if file is None:
        raise MissingDataError(f"The CyTOF data is not here. {_ADVICE}")
    if not file.is_file():
        raise ValueError(f"data.path={path} is not a file.")
    markers, gates, n_rows = _pool(file, file_version(file), individual, tuple(populations))
    if path is None and file.match(EXCERPT) and (n or 0) > len(markers):
        raise MissingDataError(f"The CyTOF excerpt has {len(markers)} of these cells, and data.n is {n}. {_ADVICE}")
    looks_raw = markers.max() > _LARGEST_TRANSFORMED
    is_raw = looks_raw if transformed is None else not transformed
    rows = draw_rows(len(markers), n, seed, f"cells that {file.name} has in these populations")
    departures = {
        " of both individuals" if individual is None else f" of individual {individual}": individual
        != _PAPER_INDIVIDUAL,
        f" in populations {', '.join(map(str, populations))}": sorted(populations) != sorted(_PAPER_POPULATIONS),
        " transformed twice" if is_raw else " left as raw counts": is_raw != looks_raw,
    }
    others = "".join(words for words, departs in departures.items() if departs)
    source = "CyTOF cells" if n_rows == _FULL_ROWS else f"of a {len(markers)}-cell CyTOF excerpt"
    is_papers = n_rows == _FULL_ROWS and len(rows) == PAPER_DRAW and not others
    stand_in = f"{len(rows)} {source}{others}, for the paper's {PAPER_DRAW:,} cells from the full data"
    return Dataset(
        name="cytof",
        features=np.arcsinh(markers[rows] / COFACTOR) if is_raw else markers[rows],
        labels=np.searchsorted(np.sort(populations), gates[rows]),
        n_clusters=len(populations),
        stand_in="" if is_papers else stand_in,
    )


@lru_cache(maxsize=2)
def _pool(
    file: Path, version: object, individual: int | None, populations: tuple[int, ...]
) -> tuple[np.ndarray, np.ndarray, int]:
    table = read_table(file)
    gates = table.numbers(table.find("label"), allow_missing=True)  # Ungated cells have no label.
    chosen = np.isin(gates, populations)
    if individual is not None:
        chosen &= table.numbers(table.find("individual")) == individual
    if not chosen.any():
        raise ValueError(f"{file.name} has no cell of individual {individual} with a label in {populations}.")
    # The upstream file writes a marker as, for example, CD4(Nd145)Di.
    stems = {name.split("(")[0]: name for name in table.names}
    markers = [table.numbers(table.find(stems.get(marker, marker)))[chosen] for marker in MARKERS]
    return np.column_stack(markers), gates[chosen], table.n_rows


def main(arguments: Sequence[str] | None = None) -> int:
    from data_prep import fetch

    parser = argparse.ArgumentParser(prog="python -m data_prep.cytof", description="Download Levine_32dim (44 MB).")
    parser.add_argument("--url", help="a mirror of the same file")
    url = parser.parse_args(arguments).url
    return fetch.fetch(["cytof"], lambda entry, file: fetch.download(url)) if url else fetch.main(["cytof"])


if __name__ == "__main__":
    sys.exit(main())
