"""The record gives the result as JSON.

Keys may be added within a format version, but none may go or change its meaning.
"""

import math
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from riemeans.cli.outcome import Outcome

if TYPE_CHECKING:
    from core import KChoice

FORMAT_VERSION = 1


def as_record(outcome: Outcome) -> dict[str, Any]:
    features, proof = outcome.features, outcome.proof
    names = features.table.names
    record = {
        "format_version": FORMAT_VERSION,
        "n_samples": int(outcome.sizes.sum()),
        "n_rows_left_out": features.table.n_rows - int(outcome.sizes.sum()),
        "n_clusters": outcome.n_clusters,
        "columns_used": features.names,
        "columns_left_out": [{"name": names[index], "reason": reason} for index, reason in features.left_out.items()],
        "notes": outcome.notes,
        "sizes": outcome.sizes.tolist(),
        "cost": outcome.cost,
        "lower_bound": None if proof is None else proof.lower_bound,
        "gap": None if proof is None else proof.gap,
        "optimal": proof is not None and bool(proof.optimal),
        "centers": outcome.centres.tolist(),
        "centers_in_file_units": outcome.file_centres.tolist(),
        "variance_explained": outcome.variance_explained,
        "column_shares": outcome.decisive_shares.tolist(),
    }
    classes, loading = outcome.cross_table, outcome.loading
    optional = {
        "classes": None if classes is None else {"names": classes.names, "rows": classes.counts.tolist()},
        "weights": None if outcome.weights is None else outcome.weights.tolist(),
        "cluster_names": outcome.cluster_names,
        "choice": None if outcome.choice is None else _choice(outcome.choice),
        "size_limits": asdict(outcome.limits) if outcome.limits else None,
        "offsets": None if outcome.offsets is None else outcome.offsets.tolist(),
        "cost_without_limits": outcome.free_cost,
        "loads": outcome.loads.tolist() if outcome.limits or loading else None,
        "earlier_loads": None if loading is None else loading.earlier.tolist(),
        "over_limit": None if loading is None else outcome.overloaded.tolist(),
        "distance_unit": "km" if outcome.is_geographic else None,
        "confirmed": outcome.is_confirmed,
    }
    return record | {key: value for key, value in optional.items() if value is not None}


def _choice(choice: "KChoice") -> dict[str, Any]:
    table = choice.table
    rows = zip(*table.values(), strict=True)
    fits = [dict(zip(table, (None if math.isnan(value) else value for value in row), strict=True)) for row in rows]
    return {"rule": choice.rule, "fits": fits, "runner_up": choice.runner_up, "stands_out": choice.stands_out}
