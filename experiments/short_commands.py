"""`python -m experiments.NAME` runs one of five benchmarks afresh, and prints its result in a form of its own."""

import argparse
import io
import sys
import tempfile
from argparse import Namespace
from collections.abc import Callable, Sequence
from contextlib import redirect_stdout
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import pandas as pd

from experiments import run as harness
from experiments.benchmarks.alarms import warnings_by_table
from experiments.benchmarks.choosing import RULES, is_right
from experiments.planning.command_line import path_override
from experiments.planning.config_files import experiments, load_config
from experiments.reporting.terminal import survive_any_encoding
from experiments.storing import folders
from experiments.storing.tables import Run, read_run

_KINDS_OF_DATA = {"labelled": "labelled", "mixtures": "mixture", "no_groups": "no groups"}  # By part of `choosing`.
_FIGURE_COLUMNS = ["case", "measure", "value"]
_ONLY_IN_THE_SUMMARY = ["time over the deadline", "megabytes of the centres"]

_INSTANCES = {"key": "data.path", "type": Path, "nargs": "?", "help": "the instances, in it or in its subfolders"}
_OUT = {"type": Path, "help": "write the table to this CSV file"}
_FLAGS: dict[str, dict[str, dict[str, Any]]] = {  # Each flag has the config key that it sets, and argparse's options.
    "alarms": {"folder": _INSTANCES},
    "choosing": {
        "folder": _INSTANCES,
        "--seed": {
            "key": "seed",
            "type": int,
            "default": 1,
            "help": "of the made-up data; 0 served to design the rule",
        },
        "--out": _OUT,
    },
    "large": {"--only": {"nargs": "+", "help": "the parts to run; `deadlines` stands for all of those"}, "--out": _OUT},
    "reading": {
        "--rows": {"key": "data.n", "type": int, "default": 1_000_000},
        "--runs": {"key": "exp.parts.time.repeats", "type": int, "default": 5, "help": "their median is shown"},
        "--folder": {"key": "solver.read_pandas.folder", "type": Path, "help": "keep the files here for the next run"},
    },
    "startup": {},
}


def run_command(name: str, arguments: Sequence[str] | None = None) -> None:
    """Turn the command's flags into overrides, and hand them to the function that runs and prints it."""
    survive_any_encoding()
    parser = argparse.ArgumentParser(prog=f"python -m experiments.{name}", description=experiments()[name])
    keys = {}
    for flag, settings in _FLAGS[name].items():
        action = parser.add_argument(flag, **{word: value for word, value in settings.items() if word != "key"})
        keys[action.dest] = settings.get("key")
        if flag == "--only":
            action.choices = action.default = list(_runnable_parts(name))
    options = parser.parse_args(arguments)
    with tempfile.TemporaryDirectory() as empty:
        given = {keys[dest]: value for dest, value in vars(options).items() if keys[dest] and value is not None}
        if _INSTANCES in _FLAGS[name].values():  # Without a folder it gets no instances, not even the downloaded ones.
            given.setdefault("data.path", Path(empty))
        _PRINTERS[name](options, [override(str(key), value) for key, value in given.items()])


def override(key: str, value: object) -> str:
    """Set a key to a value. A path is made absolute, and quoted."""
    return path_override(key, value.resolve()) if isinstance(value, Path) else f"{key}={value}"


def run_afresh(name: str, *overrides: str) -> Run:
    """Run an experiment in a temporary folder, so that it measures everything anew and leaves no files.

    If it fails, show what it printed and exit with its code.
    """
    with tempfile.TemporaryDirectory() as out:
        with redirect_stdout(io.StringIO()) as printed:
            code = harness.main([f"+exp={name}", *overrides, "reference=true", override("out", Path(out))])
        if code:
            print(printed.getvalue().partition("\nWrote\n")[0], end="", file=sys.stderr)
            raise SystemExit(code)
        return read_run(folders.reference(Path(out), name).tables)


def _alarms(options: Namespace, overrides: list[str]) -> None:
    run = run_afresh("alarms", *overrides)
    tables = warnings_by_table(run, run.trials)
    for name, warnings in tables.items():
        for warning in warnings:
            print(f"{name}: {warning}")
    counts = " or ".join(map(str, run.trials["n_clusters"].unique()))
    print(f"{sum(map(bool, tables.values()))} of {len(tables)} tables get a warning at K = {counts}.")


def _choosing(options: Namespace, overrides: list[str]) -> None:
    trials = run_afresh("choosing", *overrides).trials
    table = trials.assign(kind=trials["part"].map(_KINDS_OF_DATA), data=trials["dataset"])
    if options.out:
        table[["kind", "data", "classes", *RULES, "runner_up"]].to_csv(options.out, index=False)
    right = is_right(table)
    right.insert(len(RULES), "cases", True)
    print(right.groupby(table["kind"], sort=False).sum().to_string())


def _large(options: Namespace, overrides: list[str]) -> None:
    groups, figures = _runnable_parts("large"), pd.DataFrame(columns=_FIGURE_COLUMNS)
    if parts := [part for name in dict.fromkeys(options.only) for part in groups[name]]:
        summary = run_afresh("large", f"part=[{','.join(parts)}]").tables["summary"].set_index("part").loc[parts]
        figures = summary.loc[~summary["measure"].isin(_ONLY_IN_THE_SUMMARY), _FIGURE_COLUMNS]
    for figure in figures.itertuples(index=False):
        print(*figure, sep="; ")
    if options.out:
        figures.to_csv(options.out, index=False)


def _runnable_parts(benchmark: str) -> dict[str, list[str]]:
    """List the experiment's parts under each name that `--only` takes, without those that lack a package."""
    experiment, groups = load_config([f"+exp={benchmark}"]).exp, dict[str, list[str]]()
    lacking = {solver for solver, module in experiment.needs.items() if not find_spec(module)}
    for name, part in experiment.parts.items():
        group = groups.setdefault("deadlines" if name.startswith("deadlines") else name, [])
        if set(part.solvers) - lacking:
            group.append(name)
    return groups


def _reading(options: Namespace, overrides: list[str]) -> None:
    run = run_afresh("reading", *overrides)
    print(f"| {options.rows:,} × {run.config['data']['d']} | File | pandas | Read | Ready to cluster |\n{'|---' * 5}|")
    for case, readers in run.tables["summary"].groupby("case", sort=False):
        cells = (
            f"{row.seconds:.2f} s ({row.over_pandas:.1f}×), {row.megabytes:.0f} MB" for row in readers.itertuples()
        )
        print(f"| {case} | {readers['file_megabytes'].iloc[0]:.0f} MB | {' | '.join(cells)} |")


def _startup(options: Namespace, overrides: list[str]) -> None:
    (trial,) = run_afresh("startup", "repeats=1").trials.itertuples()
    print(f"First run: {trial.seconds:.1f} s. Median of {trial.later_runs} later runs: {trial.later_seconds:.2f} s.")


_PRINTERS: dict[str, Callable[[Namespace, list[str]], None]] = {
    "alarms": _alarms,
    "choosing": _choosing,
    "large": _large,
    "reading": _reading,
    "startup": _startup,
}
