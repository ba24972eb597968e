"""Prints what `+exp=choosing` measures: how often each rule for choosing K gives the known number of classes."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from experiments.forwarding import run_on_instances
from experiments.reporting.summaries.choosing import KINDS, RULES, is_right


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the experiment, and print each rule's count of right answers on each kind of data."""
    parser = argparse.ArgumentParser(prog="python -m experiments.choosing", description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", help="the instances, in it or in its subfolders")
    parser.add_argument("--seed", type=int, default=1, help="of the made-up data; the rule was designed with 0")
    parser.add_argument("--out", type=Path, help="write each case's answers to this CSV file")
    options = parser.parse_args(arguments)
    trials = run_on_instances("choosing", options.folder, f"seed={options.seed}").trials
    table = trials.assign(kind=trials["part"].map(KINDS), data=trials["dataset"])
    if options.out:
        table[["kind", "data", "classes", *RULES, "runner_up"]].to_csv(options.out, index=False)
    right = is_right(table)
    right.insert(len(RULES), "cases", True)
    print(right.groupby(table["kind"], sort=False).sum().to_string())


if __name__ == "__main__":
    main()
