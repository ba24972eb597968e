"""Prints what `+exp=large` measures: deadlines, memory, the bound on many rows, and Dask workers."""

import argparse
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path

import pandas as pd

from experiments.forwarding import run_afresh
from experiments.planning.command_line import load_config

_COLUMNS = ["case", "measure", "value"]
_ONLY_IN_THE_SUMMARY = ["time over the deadline", "megabytes of the centres"]


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the chosen parts, and print a line for each figure."""
    groups = _runnable_parts()
    parser = argparse.ArgumentParser(prog="python -m experiments.large", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=list(groups), default=list(groups))
    parser.add_argument("--out", type=Path, help="write the figures to this CSV file")
    options, figures = parser.parse_args(arguments), pd.DataFrame(columns=_COLUMNS)
    if parts := [part for name in dict.fromkeys(options.only) for part in groups[name]]:
        summary = run_afresh("large", f"part=[{','.join(parts)}]").tables["summary"].set_index("part").loc[parts]
        figures = summary.loc[~summary["measure"].isin(_ONLY_IN_THE_SUMMARY), _COLUMNS]
    for figure in figures.itertuples(index=False):
        print(*figure, sep="; ")
    if options.out:
        figures.to_csv(options.out, index=False)


def _runnable_parts() -> dict[str, list[str]]:
    """List the experiment's parts under each name that `--only` takes, without those that lack a package."""
    experiment, groups = load_config(["+exp=large"]).exp, dict[str, list[str]]()
    lacking = {solver for solver, module in experiment.needs.items() if not find_spec(module)}
    for name, part in experiment.parts.items():
        group = groups.setdefault("deadlines" if name.startswith("deadlines") else name, [])
        if set(part.solvers) - lacking:
            group.append(name)
    return groups


if __name__ == "__main__":
    main()
