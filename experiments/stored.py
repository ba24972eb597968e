"""Lists the stored runs, checks that today's code still computes them, or compares two of them."""

import argparse
import sys
from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from experiments.reporting.comparison import comparison
from experiments.reporting.terminal import FAILED, LACKS_DATA, survive_any_encoding
from experiments.running.supervisor import Supervisor
from experiments.storing.check import Sample, Verdict, check_plan, check_run
from experiments.storing.matching import stored_overrides
from experiments.storing.tables import read_run

_QUICK = Sample(trials=1, seconds=1.0, is_quick=True)
_NO_RUN = "There is no run in {}. Start with `python -m experiments.run +exp=NAME`."


def main(arguments: Sequence[str] | None = None) -> int:
    survive_any_encoding()
    parser = _parser()
    options = parser.parse_args(arguments)
    for folder in filter(None, [vars(options).get("config_dir"), *vars(options).get("data", ())]):
        if not folder.is_dir():
            parser.error(f"there is no folder {folder}")
    if vars(options).get("config_dir"):
        sys.path.append(str(options.config_dir.resolve()))
    try:
        if options.command == "check":
            return _check(options)
        if options.command == "list":
            print(listing(options.out / "results", options.config_dir))
        else:
            print(comparison(*(read_run(path.parent if path.is_file() else path) for path in options.runs)))
    except ValueError as error:
        print(error, file=sys.stderr)
        return FAILED
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m experiments.stored", description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    lister = commands.add_parser("list", help="every run under results/, and whether its settings have changed")
    checker = commands.add_parser("check", help="run a few trials again, and compare them with the stored rows")
    for each in (lister, checker):
        each.add_argument("--out", type=Path, default=Path(), help="the folder that holds results/ (default: this one)")
        each.add_argument("--config-dir", type=Path, help="your own folder, for the runs that were made with it")
    add = checker.add_argument
    add("names", nargs="*", metavar="NAME", help="default: every reference run")
    add("--data", type=Path, action="append", default=[], metavar="FOLDER", help="where a run's data.path is found")
    add("--trials", type=int, help=f"for each part and solver (default: {Sample.trials})")
    add("--seconds", type=float, help=f"the longest stored time of a trial that is run (default: {Sample.seconds:g})")
    add("--quick", action="store_true", help="one small trial each, of the runs that were given no data.path")
    comparer = commands.add_parser("compare", help="the settings and the medians of two runs")
    comparer.add_argument("runs", nargs=2, type=Path, metavar="RUN", help="a folder that holds trials.csv")
    return parser


def _check(options: argparse.Namespace) -> int:
    """Return 0 if all that could be compared agrees, 1 if anything differs, and 3 if nothing could be compared."""
    results = options.out / "results"
    stored = sorted(file.parent.name for file in results.glob("*/trials.csv"))
    if not stored:
        raise ValueError(_NO_RUN.format(results))
    if unknown := set(options.names) - set(stored):
        raise ValueError(f"There is no stored run {min(unknown)}. Valid: {', '.join(stored)}.")
    given = {key: value for key in ("trials", "seconds") if (value := vars(options)[key]) is not None}
    if not all(value > 0 for value in given.values()):
        raise ValueError("--trials and --seconds must be positive.")
    sample, stale, unchecked, n_agreeing = replace(_QUICK if options.quick else Sample(), **given), [], [], 0
    with closing(Supervisor()) as supervisor:
        for name in options.names or stored:
            try:
                run = read_run(results / name)
            except ValueError as error:
                print(error)
                stale.append(name)
                continue
            verdict = Verdict()
            if not (options.quick and "path=" in run.provenance["command"]):
                verdict = check_run(run, stored_overrides(run, options.data), options.config_dir, sample, supervisor)
                print(in_words(name, verdict), flush=True)
            n_agreeing += verdict.agreeing.total()
            stale += [name] * bool(verdict.differing)
            unchecked += [name] * (not verdict.differing and not verdict.agreeing)
    print(f"\n{n_agreeing} trials agree. Stale: {', '.join(stale) or 'nothing'}.")
    if unchecked:
        print(f"Not checked at all: {', '.join(unchecked)}.")
    if stale:
        print("`python -m experiments.reproduce --stale` reruns what differs in the built-in experiments.")
    return FAILED if stale else 0 if n_agreeing else LACKS_DATA


def in_words(name: str, verdict: Verdict) -> str:
    agreeing = [solver for solver in verdict.agreeing if solver not in verdict.differing]
    state = "agrees, as far as it was checked" if verdict.unchecked else "agrees"
    state = "stale" if verdict.differing else state if agreeing else "not checked"
    lines = [f"{solver} differs: {reason}" for solver, reason in verdict.differing.items()]
    lines += [f"These agree: {', '.join(agreeing)}."] * bool(agreeing)
    for reason, parts in verdict.unchecked.items():
        places = "; ".join(f"{', '.join(solvers)} in {part}" for part, solvers in parts.items())
        lines.append(f"Not checked, as {reason}: {places}.")
    return "\n    ".join([f"{name}: {state}", *lines])


def listing(results: Path, config_dir: Path | None = None) -> str:
    """Describe each run in three lines, without running a trial. One that cannot be read says why."""
    lines = []
    for file in sorted([*results.glob("*/trials.csv"), *results.glob("*/runs/*/trials.csv")], key=lambda f: f.parent):
        try:
            run = read_run(file.parent)
        except ValueError as error:
            lines.append(str(error))
            continue
        verdict = check_plan(run, stored_overrides(run), config_dir)[0]
        state = f"unknown: {min(verdict.unchecked)}" if verdict.unchecked else "its settings are unchanged"
        state = f"stale: {next(iter(verdict.differing.values()))}" if verdict.differing else state
        lacking = f", {run.n_missing} without a result" * bool(run.n_missing)
        lines.append(f"{file.parent}  ({len(run.tables['trials'])} trials{lacking}; {run.origin})")
        lines += [f"    {run.provenance['command']}", f"    {state}"]
    if not lines:
        raise ValueError(_NO_RUN.format(results))
    return "\n".join([*lines, "", "`python -m experiments.stored check` tells whether their numbers have changed."])


if __name__ == "__main__":
    sys.exit(main())
