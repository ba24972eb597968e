"""Compares two stored runs side by side: the settings in which they differ, and their medians."""

import json
from collections.abc import Iterator
from typing import Any

import pandas as pd

from experiments.planning.parts import leaves
from experiments.planning.plan import as_cell
from experiments.planning.user_code import LOOK
from experiments.reporting.overview import MEDIANS, as_text, medians
from experiments.reporting.problems import OF_THE_DATA
from experiments.storing.tables import LOOK_KEYS, Run, select

_ABSENT = "(absent)"


def comparison(first: Run, second: Run) -> str:
    blocks = [f"A: {first.provenance['command']}\nB: {second.provenance['command']}"]
    a, b = (dict(_settings(run)) for run in (first, second))
    differing = [(key, a.get(key, _ABSENT), b.get(key, _ABSENT)) for key in a | b]
    lines = [f"  {key}: {old} → {new}" for key, old, new in differing if old != new]
    blocks.append("\n".join(["Settings that differ, A → B:", *lines]) if lines else "The settings are the same.")
    parts = [run.tables["trials"]["part"].unique().tolist() for run in (first, second)]
    for part in dict.fromkeys(parts[0] + parts[1]):
        if part in parts[0] and part in parts[1]:
            blocks.append(f"Part {part}: medians over trials\n{as_text(side_by_side(first, second, part), 4)}")
        else:
            blocks.append(f"Part {part}: only in {'A' if part in parts[0] else 'B'}.")
    return "\n\n".join(blocks)


def _settings(run: Run) -> Iterator[tuple[str, Any]]:
    swept = {word.lstrip("+").partition("=")[0]: word.partition("=")[2] for word in run.provenance["command"].split()}
    shown_only = tuple(f"exp.{key}." for key in LOOK_KEYS if key != "description")
    for key, value in leaves(run.config):
        if not f"{key}.".startswith(shown_only) and LOOK not in key.split("."):
            yield key, value
    yield from ((key, swept.get(key)) for key in run.provenance["swept"])  # The config has only the first value.
    for name in ("commit", "cpu"):
        yield name, ", ".join(sorted({str(each[name])[:40] for each in run.provenance["environments"]}))


def side_by_side(first: Run, second: Run, part: str) -> pd.DataFrame:
    """Join the medians of two runs on the method and on whatever tells problems apart in either run.

    What a run never ran stays empty.
    """
    left, right = (medians(run, part) for run in (first, second))
    left, right = _with_keys_of(right, left, first, part), _with_keys_of(left, right, second, part)
    keys = _keys(left)
    left, right = (table.astype(dict.fromkeys(keys, object)) for table in (left, right))
    codes = pd.concat([left[keys], right[keys]]).groupby(keys, sort=False, dropna=False).ngroup().to_numpy()
    left.index, right.index = codes[: len(left)], codes[len(left) :]
    joined = left[keys].combine_first(right[keys])[keys].sort_index()
    values = (table.drop(columns=keys) for table in (left, right))
    joined = joined.join(pd.merge(*values, how="outer", left_index=True, right_index=True, suffixes=(" A", " B")))
    outcomes = ["trials", "capped", "no_result", *MEDIANS]
    paired = [name for outcome in outcomes for name in (outcome, f"{outcome} A", f"{outcome} B") if name in joined]
    alone = {name: f"{name} {'A' if name in left else 'B'}" for name in paired if name in outcomes}
    return joined[[*(name for name in joined if name not in paired), *paired]].rename(columns=alone)


def _keys(table: pd.DataFrame) -> list[str]:
    return list(table.columns[: table.columns.get_loc("trials")])


def _with_keys_of(other: pd.DataFrame, table: pd.DataFrame, run: Run, part: str) -> pd.DataFrame:
    """Add the keys that only the other run varies, at this run's one value, for the methods that they reach."""
    trials, table = select(run.tables["trials"], {"part": part}), table.copy()
    settings = dict(leaves(run.config))
    if "data" in (options := run.config["exp"]["parts"][part] or {}):
        settings = {key: value for key, value in settings.items() if not key.startswith("data.")}
        settings |= leaves(options["data"], "data")
    settings |= options.get("set", {})
    for key in reversed([key for key in _keys(other) if key not in _keys(table)]):
        is_of_the_data = key in OF_THE_DATA and settings.get(key) is None
        value = trials[key].iloc[0] if is_of_the_data else as_cell(settings.get(key))
        is_reached = other.groupby("solver")[key].count().reindex(table["solver"], fill_value=1).to_numpy() > 0
        is_text = not pd.api.types.is_numeric_dtype(other[key]) and not isinstance(value, str)
        value = json.dumps(value) if is_text else value
        table.insert(0, key, pd.Series([value if reached else None for reached in is_reached], dtype=object))
    return table
