"""Lists the stored runs with whether each is stale, or compares two of them."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from experiments.reporting.comparison import comparison
from experiments.reporting.terminal import FAILED, survive_any_encoding
from experiments.storing.freshness import STALE, freshness
from experiments.storing.tables import read_run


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


if __name__ == "__main__":
    sys.exit(main())
