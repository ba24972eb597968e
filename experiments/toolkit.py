"""These names serve anyone's measures, summaries and panels. docs/extending.md lists them."""

from experiments.reporting.growth import exponent
from experiments.reporting.pairing import by_draw, paired
from experiments.reporting.plots.comparisons import Where, by_method, curve
from experiments.reporting.plots.style import Look, dress, look
from experiments.reporting.summarising import above_lowest, baseline, significant, summarise, with_columns
from experiments.running.scoring import kmeans_cost
from experiments.running.tracing import FEASIBLE
from experiments.running.trial import Solved
from experiments.storing.tables import Run, select

__all__ = [
    "FEASIBLE",
    "Look",
    "Run",
    "Solved",
    "Where",
    "above_lowest",
    "baseline",
    "by_draw",
    "by_method",
    "curve",
    "dress",
    "exponent",
    "kmeans_cost",
    "look",
    "paired",
    "select",
    "significant",
    "summarise",
    "with_columns",
]
