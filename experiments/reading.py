"""Prints what `+exp=reading` measures: the reading of a long CSV file, against `pandas.read_csv`."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from experiments.forwarding import path_override, run_afresh


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the experiment, and print a Markdown table with a row for each kind of file."""
    parser = argparse.ArgumentParser(prog="python -m experiments.reading", description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000)
    parser.add_argument("--runs", type=int, default=5, help="the median of this many is shown")
    parser.add_argument("--folder", type=Path, help="keep the files here for the next run")
    options = parser.parse_args(arguments)
    overrides = [f"data.n={options.rows}", f"exp.parts.time.repeats={options.runs}"]
    if options.folder:
        overrides.append(path_override("solver.read_pandas.folder", options.folder))
    run = run_afresh("reading", *overrides)
    print(f"| {options.rows:,} × {run.config['data']['d']} | File | pandas | Read | Ready to cluster |\n{'|---' * 5}|")
    for case, readers in run.tables["summary"].groupby("case", sort=False):
        cells = (
            f"{row.seconds:.2f} s ({row.over_pandas:.1f}×), {row.megabytes:.0f} MB" for row in readers.itertuples()
        )
        print(f"| {case} | {readers['file_megabytes'].iloc[0]:.0f} MB | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
