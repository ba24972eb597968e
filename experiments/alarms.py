"""Prints what `+exp=alarms` measures: the command's warnings on tables that need no cleaning."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from experiments.forwarding import run_on_instances
from experiments.reporting.summaries.alarms import warnings_by_table


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the experiment, and print each table's warnings and the number of tables that have any."""
    parser = argparse.ArgumentParser(prog="python -m experiments.alarms", description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", help="the instances, in it or in its subfolders")
    run = run_on_instances("alarms", parser.parse_args(arguments).folder)
    tables = warnings_by_table(run, run.trials)
    for name, warnings in tables.items():
        for warning in warnings:
            print(f"{name}: {warning}")
    counts = " or ".join(map(str, run.trials["n_clusters"].unique()))
    print(f"{sum(map(bool, tables.values()))} of {len(tables)} tables get a warning at K = {counts}.")


if __name__ == "__main__":
    main()
