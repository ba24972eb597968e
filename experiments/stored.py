"""Lists the stored runs, or compares two of them."""

import argparse
import sys
from collections.abc import Iterator, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

import pandas as pd

from experiments.reporting.overview import MEDIANS, as_text, medians
from experiments.reporting.terminal import FAILED, survive_any_encoding
from experiments.storing.tables import Run, read_run

_ABSENT = "(absent)"


def main(arguments: Sequence[str] | None = None) -> int:
    survive_any_encoding()
    parser = argparse.ArgumentParser(prog="python -m experiments.stored", description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("list", help="every run under results/").add_argument(
        "--out", type=Path, default=Path(), help="the folder that holds results/ (default: this one)"
    )
    commands.add_parser("compare", help="the settings and the medians of two runs").add_argument(
        "runs", nargs=2, type=Path, metavar="RUN", help="a folder that holds trials.csv"
    )
    options = parser.parse_args(arguments)
    try:
        if options.command == "list":
            print(listing(options.out / "results"))
        else:
            print(comparison(*(read_run(path.parent if path.is_file() else path) for path in options.runs)))
    except ValueError as error:
        print(error, file=sys.stderr)
        return FAILED
    return 0


def listing(results: Path) -> str:
    """Two lines for each run. One that cannot be read says why, and hides no other."""
    lines = []
    for file in sorted([*results.glob("*/trials.csv"), *results.glob("*/runs/*/trials.csv")], key=lambda f: f.parent):
        try:
            run = read_run(file.parent)
        except ValueError as error:
            lines.append(str(error))
            continue
        written = datetime.fromtimestamp(file.stat().st_mtime).strftime("%Y-%m-%d %H:%M")
        lacking = f", {run.n_missing} without a result" * bool(run.n_missing)
        lines.append(f"{file.parent}  ({len(run.tables['trials'])} trials{lacking}; {written})")
        lines.append(f"    {run.provenance['command']}")
    if not lines:
        raise ValueError(f"There is no run in {results}. Start with `python -m experiments.run +exp=NAME`.")
    return "\n".join(lines)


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
    def leaves(key: str, value: Any) -> Iterator[tuple[str, Any]]:
        if not isinstance(value, dict):
            yield key, value
        elif key not in ("exp.figure", "exp.columns"):
            for name, inner in value.items():
                yield from leaves(f"{key}.{name}".lstrip("."), inner)

    swept = {word.lstrip("+").partition("=")[0]: word.partition("=")[2] for word in run.provenance["command"].split()}
    yield from leaves("", run.config)
    yield from ((key, swept.get(key)) for key in run.provenance["swept"])  # The config has only the first value.
    for name in ("commit", "cpu"):
        yield name, ", ".join(sorted({str(each[name])[:40] for each in run.provenance["environments"]}))


def _side_by_side(first: Run, second: Run, part: str) -> pd.DataFrame:
    """Joined on the method, and on whatever tells problems apart in both runs."""
    tables = [medians(run, part) for run in (first, second)]
    shared = [name for name in tables[0].columns[: tables[0].columns.get_loc("trials")] if name in tables[1]]
    left, right = (table.astype(dict.fromkeys(shared, object)) for table in tables)
    joined = left.merge(right, how="outer", on=shared, suffixes=(" A", " B"), sort=False)
    outcomes = ["trials", "capped", "no_result", *MEDIANS]
    paired = [name for outcome in outcomes for name in (outcome, f"{outcome} A", f"{outcome} B") if name in joined]
    alone = {name: f"{name} {'A' if name in left else 'B'}" for name in paired if name in outcomes}
    return joined[[*(name for name in joined if name not in paired), *paired]].rename(columns=alone)


if __name__ == "__main__":
    sys.exit(main())
