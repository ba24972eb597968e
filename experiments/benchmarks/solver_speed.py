"""`+exp=solver_speed` times the simplex form to its own convergence, against NLR and as the data gets wider."""

from collections.abc import Iterator

import pandas as pd

from experiments.benchmarks.shared.clock import Ratio, Seeds, ratio_table
from experiments.toolkit import Run


def ratios(run: Run) -> pd.DataFrame:
    """Each row but those of CyTOF is the ratio of two medians over seeds."""
    seeds = Seeds(run)
    return ratio_table(*_end_game(seeds), *_cytof(seeds), *_width(seeds))


def _end_game(seeds: Seeds) -> Iterator[Ratio]:
    """NLR is charged until it meets the rule, and we until we have converged."""
    for case, part in (("n = 1,000", "small"), ("n = 100,000", "large")):
        name, theirs = f"{case}: speed-up over nlr_tuned", seeds.rival(part, "nlr_tuned")
        note = seeds.misses((part, "simplex"), (part, "nlr_tuned"))
        yield Ratio(name, theirs, seeds.of(part, "simplex", "seconds"), note)
        yield Ratio(f"{name}, without the escape", theirs, seeds.of(part, "simplex_no_escape", "seconds"))
        yield Ratio(f"{name}, both until they meet the rule", theirs, seeds.ours(part))


def _cytof(seeds: Seeds) -> Iterator[Ratio]:
    for solver in ("simplex", "simplex_no_escape", "nlr_tuned"):
        met = seeds.of("cytof", solver, "clock").notna()
        name, share = f"CyTOF: share of {solver}'s starts that meet the rule", pd.Series([met.mean()])
        yield Ratio(name, share, note=f"{met.sum()} of {len(met)}")


def _width(seeds: Seeds) -> Iterator[Ratio]:
    spans = [
        ("time", "wide", "seconds", 25, 800),
        ("time", "wide", "seconds", 800, 8000),
        ("memory", "wide", "peak_bytes", 800, 8000),
        ("time at γ = 0.5", "overlapping", "seconds", 25, 800),
    ]
    for noun, part, column, narrow, wide in spans:
        top, bottom = (seeds.of(part, "simplex", column, n_features=d) for d in (wide, narrow))
        yield Ratio(f"From d = {narrow} to {wide:,}: {noun}", top, bottom)
