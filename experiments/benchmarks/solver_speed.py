"""`+exp=solver_speed` times the simplex form to its own convergence, against NLR and as the data gets wider."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from experiments.benchmarks.shared.clock import Seeds, ratio_row
from experiments.toolkit import Run


def ratios(run: Run) -> pd.DataFrame:
    """Each row but those of CyTOF is the ratio of two medians over seeds."""
    seeds = Seeds(run)
    return pd.DataFrame([row for row in (*_end_game(seeds), *_cytof(seeds), *_width(seeds)) if row])


def _end_game(seeds: Seeds) -> Iterator[dict[str, Any]]:
    """NLR is charged until it meets the rule, and we until we have converged."""
    for case, part in (("n = 1,000", "small"), ("n = 100,000", "large")):
        name, theirs = f"{case}: speed-up over nlr_tuned", seeds.rival(part, "nlr_tuned")
        note = seeds.misses((part, "simplex"), (part, "nlr_tuned"))
        yield ratio_row(name, theirs, seeds.of(part, "simplex", "seconds"), note)
        yield ratio_row(f"{name}, without the escape", theirs, seeds.of(part, "simplex_no_escape", "seconds"))
        yield ratio_row(f"{name}, both until they meet the rule", theirs, seeds.ours(part))


def _cytof(seeds: Seeds) -> Iterator[dict[str, Any]]:
    for solver in ("simplex", "simplex_no_escape", "nlr_tuned"):
        met = seeds.of("cytof", solver, "clock").notna()
        name, share = f"CyTOF: share of {solver}'s starts that meet the rule", pd.Series([met.mean()])
        yield ratio_row(name, share, 1.0, note=f"{met.sum()} of {len(met)}")


def _width(seeds: Seeds) -> Iterator[dict[str, Any]]:
    spans = [
        ("time", "wide", "seconds", 25, 800),
        ("time", "wide", "seconds", 800, 8000),
        ("memory", "wide", "peak_bytes", 800, 8000),
        ("time at γ = 0.5", "overlapping", "seconds", 25, 800),
    ]
    for noun, part, column, narrow, wide in spans:
        top, bottom = (seeds.of(part, "simplex", column, n_features=d) for d in (wide, narrow))
        name = f"From d = {narrow} to {wide:,}: {noun}"
        yield ratio_row(name, top, bottom)
