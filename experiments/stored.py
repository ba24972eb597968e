"""Lists the stored runs, checks that today's code still computes them, or compares two of them."""

import argparse
import sys
from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from experiments.reporting.comparison import comparison
from experiments.reporting.terminal import FAILED, LACKS_DATA, add_shared, command, parser_of
from experiments.running.supervisor import Supervisor
from experiments.storing import folders
from experiments.storing.check import Check, Sample
from experiments.storing.matching import stored_overrides
from experiments.storing.tables import read_run

_QUICK = Sample(trials=1, seconds=1.0, is_quick=True)


@command
def main(arguments: Sequence[str] | None = None) -> int:
    commands = (parser := parser_of("stored", __doc__)).add_subparsers(dest="command", required=True)
    lister = commands.add_parser("list", help="every run under results/, and whether its settings have changed")
    add_shared(lister, "--out", "--config-dir")
    checker = commands.add_parser("check", help="run a few trials again, and compare them with the stored rows")
    add_shared(checker, "--out", "--config-dir", "--data")
    add = checker.add_argument
    add("names", nargs="*", metavar="NAME", help="default: every reference run")
    add("--trials", type=int, help=f"for each part and solver (default: {Sample.trials})")
    add("--seconds", type=float, help=f"the longest stored time of a trial that is run (default: {Sample.seconds:g})")
    add("--quick", action="store_true", help="one small trial each, of the runs that were given no data.path")
    comparer = commands.add_parser("compare", help="the settings and the medians of two runs")
    comparer.add_argument("runs", nargs=2, type=folders.of_run, metavar="RUN", help="a folder that holds trials.csv")
    options = parser.parse_args(arguments)
    if options.command == "check":
        return _check(options)
    if options.command == "list":
        _list(options.out or Path(), options.config_dir)
    else:
        print(comparison(*map(read_run, options.runs)))
    return 0


def _check(options: argparse.Namespace) -> int:
    """Return 0 if all that could be compared agrees, 1 if anything differs, and 3 if nothing could be compared."""
    stored = {folder.name: folder for folder in folders.stored_runs(options.out or Path())}
    if unknown := set(options.names) - set(stored):
        raise ValueError(f"There is no stored run {min(unknown)}. Valid: {', '.join(stored)}.")
    given = {key: value for key in ("trials", "seconds") if (value := vars(options)[key]) is not None}
    if not all(value > 0 for value in given.values()):
        raise ValueError("--trials and --seconds must be positive.")
    sample, stale, unchecked, n_agreeing = replace(_QUICK if options.quick else Sample(), **given), [], [], 0
    with closing(Supervisor()) as supervisor:
        for name in options.names or stored:
            try:
                check = Check(run := read_run(stored[name]))
            except ValueError as error:
                print(error)
                stale.append(name)
                continue
            if not (options.quick and "path=" in run.provenance["command"]):
                points = check.compare_plan(stored_overrides(run, options.data), options.config_dir)
                check.run_again(points, sample, supervisor)
                print(check, flush=True)
            n_agreeing += check.agreeing.total()
            stale += [name] * bool(check.differing)
            unchecked += [name] * (not check.differing and not check.agreeing)
    print(f"\n{n_agreeing} trials agree. Stale: {', '.join(stale) or 'nothing'}.")
    if unchecked:
        print(f"Not checked at all: {', '.join(unchecked)}.")
    if stale:
        print("`python -m experiments.reproduce --stale` reruns what differs in the built-in experiments.")
    return FAILED if stale else 0 if n_agreeing else LACKS_DATA


def _list(out: Path, config_dir: Path | None) -> None:
    """Describe each run in three lines, without running a trial. One that cannot be read says why."""
    for folder in folders.stored_runs(out, ("*", "*/runs/*")):
        try:
            check = Check(run := read_run(folder))
        except ValueError as error:
            print(error)
            continue
        check.compare_plan(stored_overrides(run), config_dir)
        state = f"unknown: {min(check.unchecked)}" if check.unchecked else "its settings are unchanged"
        state = f"stale: {next(iter(check.differing.values()))}" if check.differing else state
        lacking = f", {run.n_missing} without a result" * bool(run.n_missing)
        print(f"{folder}  ({len(run.tables['trials'])} trials{lacking}; {run.origin})")
        print(f"    {run.provenance['command']}\n    {state}")
    print("\n`python -m experiments.stored check` tells whether their numbers have changed.")


if __name__ == "__main__":
    sys.exit(main())
