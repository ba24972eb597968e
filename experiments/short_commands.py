"""`python -m experiments.NAME` runs one of five benchmarks afresh, and prints its result in a form of its own."""

import io
import sys
import tempfile
from argparse import ArgumentParser
from collections.abc import Sequence
from contextlib import redirect_stdout
from importlib.util import find_spec
from pathlib import Path

import pandas as pd

from experiments import run as harness
from experiments.benchmarks.alarms import warnings_by_table
from experiments.benchmarks.choosing import RULES, is_right
from experiments.planning.command_line import path_override
from experiments.planning.config_files import experiments, load_config
from experiments.reporting.terminal import parser_of, survive_any_encoding
from experiments.storing import folders
from experiments.storing.tables import Run, read_run

_KINDS_OF_DATA = {"labelled": "labelled", "mixtures": "mixture", "no_groups": "no groups"}  # By part of `choosing`.
_FIGURE_COLUMNS = ["case", "measure", "value"]
_ONLY_IN_THE_SUMMARY = ["time over the deadline", "megabytes of the centres"]
_INSTANCES = "the instances, in it or in its subfolders"
_OUT = "write the table to this CSV file"


def alarms(arguments: Sequence[str] | None = None) -> None:
    (parser := _parser("alarms")).add_argument("folder", type=Path, nargs="?", help=_INSTANCES)
    run = _run_on_instances("alarms", parser.parse_args(arguments).folder)
    tables = warnings_by_table(run, run.trials)
    for name, warnings in tables.items():
        for warning in warnings:
            print(f"{name}: {warning}")
    counts = " or ".join(map(str, run.trials["n_clusters"].unique()))
    print(f"{sum(map(bool, tables.values()))} of {len(tables)} tables get a warning at K = {counts}.")


def choosing(arguments: Sequence[str] | None = None) -> None:
    (parser := _parser("choosing")).add_argument("folder", type=Path, nargs="?", help=_INSTANCES)
    parser.add_argument("--seed", type=int, default=1, help="of the made-up data; 0 served to design the rule")
    parser.add_argument("--out", type=Path, help=_OUT)
    options = parser.parse_args(arguments)
    trials = _run_on_instances("choosing", options.folder, f"seed={options.seed}").trials
    table = trials.assign(kind=trials["part"].map(_KINDS_OF_DATA), data=trials["dataset"])
    if options.out:
        table[["kind", "data", "classes", *RULES, "runner_up"]].to_csv(options.out, index=False)
    right = is_right(table)
    right.insert(len(RULES), "cases", True)
    print(right.groupby(table["kind"], sort=False).sum().to_string())


def large(arguments: Sequence[str] | None = None) -> None:
    experiment, groups = load_config(["+exp=large"]).exp, dict[str, list[str]]()
    lacking = {solver for solver, module in experiment.needs.items() if not find_spec(module)}
    for name, part in experiment.parts.items():
        group = groups.setdefault("deadlines" if name.startswith("deadlines") else name, [])
        if set(part.solvers) - lacking:
            group.append(name)
    parser = _parser("large")
    parser.add_argument("--only", nargs="+", choices=groups, help="the parts to run; `deadlines` is all of those")
    parser.add_argument("--out", type=Path, help=_OUT)
    options, figures = parser.parse_args(arguments), pd.DataFrame(columns=_FIGURE_COLUMNS)
    if parts := [part for name in dict.fromkeys(options.only or groups) for part in groups[name]]:
        summary = run_afresh("large", f"part=[{','.join(parts)}]").tables["summary"].set_index("part").loc[parts]
        figures = summary.loc[~summary["measure"].isin(_ONLY_IN_THE_SUMMARY), _FIGURE_COLUMNS]
    for figure in figures.itertuples(index=False):
        print(*figure, sep="; ")
    if options.out:
        figures.to_csv(options.out, index=False)


def reading(arguments: Sequence[str] | None = None) -> None:
    (parser := _parser("reading")).add_argument("--rows", type=int, default=1_000_000)
    parser.add_argument("--runs", type=int, default=5, help="their median is shown")
    parser.add_argument("--folder", type=Path, help="keep the files here for the next run")
    options = parser.parse_args(arguments)
    kept = [path_override("solver.read_pandas.folder", options.folder.resolve())] if options.folder else []
    run = run_afresh("reading", f"data.n={options.rows}", f"exp.parts.time.repeats={options.runs}", *kept)
    print(f"| {options.rows:,} × {run.config['data']['d']} | File | pandas | Read | Ready to cluster |\n{'|---' * 5}|")
    for case, readers in run.tables["summary"].groupby("case", sort=False):
        cells = ("{seconds:.2f} s ({over_pandas:.1f}×), {megabytes:.0f} MB".format(**r) for _, r in readers.iterrows())
        print(f"| {case} | {readers['file_megabytes'].iloc[0]:.0f} MB | {' | '.join(cells)} |")


def startup(arguments: Sequence[str] | None = None) -> None:
    _parser("startup").parse_args(arguments)
    (trial,) = run_afresh("startup", "repeats=1").trials.itertuples()
    print(f"First run: {trial.seconds:.1f} s. Median of {trial.later_runs} later runs: {trial.later_seconds:.2f} s.")


def _parser(name: str) -> ArgumentParser:
    survive_any_encoding()
    return parser_of(name, experiments()[name])


def _run_on_instances(name: str, folder: Path | None, *overrides: str) -> Run:
    """Without a folder the experiment gets no instances, not even the downloaded ones."""
    with tempfile.TemporaryDirectory() as empty:
        return run_afresh(name, path_override("data.path", Path(folder or empty).resolve()), *overrides)


def run_afresh(name: str, *overrides: str) -> Run:
    """Run an experiment in a temporary folder. If it fails, show what it printed and exit with its code."""
    with tempfile.TemporaryDirectory() as out:
        with redirect_stdout(io.StringIO()) as printed:
            code = harness.main([f"+exp={name}", *overrides, "reference=true", path_override("out", Path(out))])
        if code:
            print(printed.getvalue().partition("\nWrote\n")[0], end="", file=sys.stderr)
            raise SystemExit(code)
        return read_run(folders.reference(Path(out), name).tables)
