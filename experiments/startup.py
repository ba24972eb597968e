"""Prints what `+exp=startup` measures: the `riemeans` command on Iris, before and after its kernels are compiled."""

import argparse
from collections.abc import Sequence

from experiments.forwarding import run_afresh


def main(arguments: Sequence[str] | None = None) -> None:
    """Run one trial of the experiment, and print its two times."""
    argparse.ArgumentParser(prog="python -m experiments.startup", description=__doc__).parse_args(arguments)
    (trial,) = run_afresh("startup", "repeats=1").trials.itertuples()
    print(f"First run: {trial.seconds:.1f} s. Median of {trial.later_runs} later runs: {trial.later_seconds:.2f} s.")


if __name__ == "__main__":
    main()
