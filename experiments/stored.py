"""Lists the stored runs with whether each is stale, or compares two of them."""

import argparse
import json
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from experiments.planning.plan import as_cell
from experiments.reporting.overview import MEDIANS, as_text, medians
from experiments.reporting.terminal import FAILED, survive_any_encoding
from experiments.storing.freshness import STALE, freshness, leaves
from experiments.storing.tables import LOOK_KEYS, Run, read_run, select

_ABSENT = "(absent)"


def main(arguments: Sequence[str] | None = None) -> int:
    survive_any_encoding()
    parser = argparse.ArgumentParser(prog="python -m experiments.stored", description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    lister = commands.add_parser("list", help="every run under results/, and whether its code or config has changed")
    lister.add_argument("--out", type=Path, default=Path(), help="the folder that holds results/ (default: this one)")
    lister.add_argument("--config-dir", type=Path, help="your own folder, for the runs that were made with it")
    commands.add_parser("compare", help="the settings and the medians of two runs").add_argument(
        "runs", nargs=2, type=Path, metavar="RUN", help="a folder that holds trials.csv"
    )
    options = parser.parse_args(arguments)
    try:
        if options.command == "list":
            sys.path += [str(options.config_dir.resolve())] if options.config_dir else []
            print(listing(options.out / "results", options.config_dir))
        else:
            print(comparison(*(read_run(path.parent if path.is_file() else path) for path in options.runs)))
    except ValueError as error:
        print(error, file=sys.stderr)
        return FAILED
    return 0


def listing(results: Path, config_dir: Path | None = None) -> str:
    """Describe each run in three lines. One that cannot be read says why, and hides no other."""
    lines, n_stale = [], 0
    for file in sorted([*results.glob("*/trials.csv"), *results.glob("*/runs/*/trials.csv")], key=lambda f: f.parent):
        try:
            run = read_run(file.parent)
        except ValueError as error:
            lines.append(str(error))
            continue
        state, reason = freshness(run, config_dir)
        n_stale += state == STALE and file.parents[1] == results
        lacking = f", {run.n_missing} without a result" * bool(run.n_missing)
        lines.append(f"{file.parent}  ({len(run.tables['trials'])} trials{lacking}; {run.origin})")
        lines += [f"    {run.provenance['command']}", f"    {': '.join(filter(None, [state, reason]))}"]
    if not lines:
        raise ValueError(f"There is no run in {results}. Start with `python -m experiments.run +exp=NAME`.")
    advice = f"\nStale reference runs: {n_stale}. `python -m experiments.reproduce --stale` reruns the built-in ones."
    return "\n".join(lines + [advice] * bool(n_stale))


def comparison(first: Run, second: Run) -> str:
    blocks = [f"A: {first.provenance['command']}\nB: {second.provenance['command']}"]
    a, b = (dict(_settings(run)) for run in (first, second))
    differing = [(key, a.get(key, _ABSENT), b.get(key, _ABSENT)) for key in a | b]
    lines = [f"  {key}: {old} → {new}" for key, old, new in differing if old != new]
    blocks.append("\n".join(["Settings that differ, A → B:", *lines]) if lines else "The settings are the same.")
    parts = [run.tables["trials"]["part"].unique().tolist() for run in (first, second)]
    for part in dict.fromkeys(parts[0] + parts[1]):
        if part in parts[0] and part in parts[1]:
            blocks.append(f"Part {part}: medians over trials\n{as_text(_side_by_side(first, second, part), 4)}")
        else:
            blocks.append(f"Part {part}: only in {'A' if part in parts[0] else 'B'}.")
    return "\n\n".join(blocks)


def _settings(run: Run) -> Iterator[tuple[str, Any]]:
    swept = {word.lstrip("+").partition("=")[0]: word.partition("=")[2] for word in run.provenance["command"].split()}
    shown_only = tuple(f"exp.{key}." for key in LOOK_KEYS if key != "description")
    yield from ((key, value) for key, value in leaves(run.config) if not f"{key}.".startswith(shown_only))
    yield from ((key, swept.get(key)) for key in run.provenance["swept"])  # The config has only the first value.
    for name in ("commit", "cpu"):
        yield name, ", ".join(sorted({str(each[name])[:40] for each in run.provenance["environments"]}))


def _side_by_side(first: Run, second: Run, part: str) -> pd.DataFrame:
    """Join on the method and on whatever tells problems apart in either run. What a run never ran stays empty."""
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
        value = settings.get(key)
        value = (
            as_cell(value) if value is not None or key not in trials or key in ("mu", "rank") else trials[key].iloc[0]
        )
        is_reached = other.groupby("solver")[key].count().reindex(table["solver"], fill_value=1).to_numpy() > 0
        is_text = not pd.api.types.is_numeric_dtype(other[key]) and not isinstance(value, str)
        value = json.dumps(value) if is_text else value
        table.insert(0, key, pd.Series([value if reached else None for reached in is_reached], dtype=object))
    return table


if __name__ == "__main__":
    sys.exit(main())
