"""Merges the jobs' manifests and the cached trials into one set of tidy tables."""

import json
from collections import defaultdict
from typing import Any

import pandas as pd

from experiments.planning.keys import digest
from experiments.planning.plan import as_cell
from experiments.storing.cache import TrialCache
from experiments.storing.provenance import public_settings, without_folders
from experiments.storing.tables import Run

_OUTCOME = ("status", "n_iter", "seconds", "cost", "misclustering")
LAST_COLUMNS = ("threads", "environment", "data_digest", "stand_in", "message")
_NEVER_RAN: dict[str, Any] = {
    "row": {"status": "missing", "message": "Its job ended before this trial did."},
    "tables": {},
}


def merge(manifests: list[dict[str, Any]], cache: TrialCache, swept: list[str], command: str) -> Run:
    """Build a run from its jobs. The rows keep the order of the plan, however the trials were spread over jobs."""
    rows: dict[str, dict[str, Any]] = {}
    pieces: dict[str, list[pd.DataFrame]] = defaultdict(list)
    environments: dict[str, dict[str, Any]] = {}
    failures = []
    for name, (key, asked) in _distinct_trials(manifests, swept).items():
        record = cache.load(key) or _NEVER_RAN
        row = {"trial": name, **asked, **dict.fromkeys(_OUTCOME), **record["row"]}
        row |= {column: value for column, value in asked.items() if value is not None}
        rows[name] = row | {"message": without_folders(row.get("message", ""))}
        labels = {"trial": name} | {column: asked[column] for column in ("solver", "seed", *swept)}
        for table, columns in record["tables"].items():
            pieces[table].append(pd.DataFrame((labels if table == "traces" else {"trial": name}) | columns))
        if "environment" in record:
            entry = environments.setdefault(digest(record["environment"]), record["environment"] | {"trials": 0})
            entry["trials"] += 1
            rows[name]["environment"] = list(environments).index(digest(record["environment"]))
        if "traceback" in record:
            trace = without_folders(record["traceback"])
            failures.append(f"Trial {name}: {asked['solver']}, seed {asked['seed']}\n{trace}")

    trials = pd.DataFrame(list(rows.values())).replace("", None).reindex(columns=_column_order(rows))
    trials = trials.drop(
        columns=[
            name
            for name in ("reference_cost", "mu")
            if name in trials and name not in swept and trials[name].isna().all()
        ]
    )
    tables = {
        "trials": trials,
        "traces": pd.DataFrame(columns=["trial", "solver", "seed", "iteration", "seconds", "objective"]),
    }
    tables |= {table: pd.concat(frames, ignore_index=True) for table, frames in pieces.items()}
    config = public_settings(manifests[0]["config"])
    provenance = {
        "command": command,
        "budget": config["budget"]["name"],
        "swept": swept,
        **{key: manifests[0][key] for key in ("skipped_parts", "skipped_solvers", "same_parts")},
        "threads": sorted({row["threads"] for row in rows.values()}),
        "data_digest": digest(sorted({row["data_digest"] for row in rows.values()})),
        "environments": list(environments.values()),
    }
    return Run(tables, config, provenance, "\n".join(failures))


def _distinct_trials(manifests: list[dict[str, Any]], swept: list[str]) -> dict[str, tuple[str, dict[str, Any]]]:
    """Map the id of each distinct trial to its key in the cache and its settings.

    Shards, overlapping seeds and keys that do not reach a trial all list it more than once. A setting in which
    those listings differ had no part in the trial, and is left empty.
    """
    distinct: dict[str, tuple[str, dict[str, Any]]] = {}
    names: dict[str, str] = {}
    for manifest in manifests:
        point = {key: as_cell(public_settings(manifest["overrides"][key], key)) for key in swept}
        for trial in manifest["trials"]:
            own = trial["columns"]
            reached = {key: None if key in trial["unreached"] else value for key, value in point.items()}
            asked = {column: as_text(value) for column, value in (own | reached | own).items()}
            work = digest([trial["work"], own["part"], own["dataset"], own["solver"]])
            # Two files of one name may hold different data, so that their trials would share an id.
            name = names.setdefault(work, work[:12] if trial["id"] in distinct else trial["id"])
            key, earlier = distinct.get(name, (trial["key"], asked))
            distinct[name] = (
                key,
                {column: value if earlier.get(column) == value else None for column, value in asked.items()},
            )
    return distinct


def as_text(value: Any) -> Any:
    """Return a list or a dict as the text that its cell holds, and any other value as it is."""
    return json.dumps(value) if isinstance(value, list | dict) else value


def _column_order(rows: dict[str, dict[str, Any]]) -> list[str]:
    """Order the columns: first the settings, then the outcome, then the provenance."""
    settings: dict[str, None] = {}
    scores: dict[str, None] = {}
    for row in rows.values():
        names = list(row)
        settings |= dict.fromkeys(names[: names.index("status")])
        scores |= dict.fromkeys(names[names.index("status") :])
    return [name for name in settings | scores if name not in LAST_COLUMNS] + list(LAST_COLUMNS)
