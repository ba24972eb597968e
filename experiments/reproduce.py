"""Runs every experiment in turn, and lists what it skipped for lack of data: `make reproduce`."""

import argparse
import subprocess
import sys
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from omegaconf import DictConfig

from data_prep import cytof
from data_prep.dataset import file_version
from experiments.planning import config_files
from experiments.planning.command_line import path_override
from experiments.reporting.terminal import FAILED, LACKS_DATA, command, parser_of
from experiments.running.supervisor import Supervisor
from experiments.storing import folders
from experiments.storing.check import Check, Sample
from experiments.storing.matching import stored_overrides
from experiments.storing.tables import read_run

_IN_BENCHMARKS_FOLDER = ("benchmark", "workloads", "balanced", "labelled_tables", "clean_instances")  # Data functions.


@command
def main(arguments: Sequence[str] | None = None) -> int:
    """Run the chosen experiments, and return 1 if any of them failed."""
    parser = parser_of("reproduce", __doc__, "--out", "--data")
    add = parser.add_argument
    add("names", nargs="*", help="default: every experiment but `compare`")
    add("--cytof", type=Path, metavar="FILE", help="a local copy or an excerpt of Levine_32dim")
    add("--cytof-draw", type=int, metavar="N", help="cells in a draw, where the paper has 1,800")
    add("--instances", type=Path, metavar="FOLDER", help="the instances with a known optimum (default: the download)")
    add("--benchmarks", type=Path, metavar="FOLDER", help="the benchmarks' files, in it or in its subfolders")
    add("--stale", action="store_true", help="only the solvers that `experiments.stored check` finds to differ")
    add("--budget", default="paper", choices=["paper", "smoke"])
    options = parser.parse_args(arguments)
    known = [name for name in config_files.experiments() if name != "compare"]
    if unknown := set(options.names) - set(known):
        parser.error(f"there is no experiment {unknown.pop()}. Valid: {', '.join(known)}")
    if options.stale and options.budget != "paper":
        parser.error("--stale reruns reference runs, which are at the paper's budget")
    if options.data and not options.stale:
        parser.error("--data finds the files of stored runs, so it goes with --stale")

    skipped, failed = [], []
    for name in options.names or known:
        folder = folders.reference(options.out or Path(), name).tables
        if options.stale and not (folder / "trials.csv").exists():
            continue
        config = config_files.load_config([f"+exp={name}"])
        overrides = [f"+exp={name}", *_data_and_budget(config.data, options)]
        if options.stale:
            overrides = _to_refresh(folder, overrides, bool(config.exp.timing), options.data)
        if not overrides:
            continue
        before = _stamps(folder)
        out = [path_override("out", options.out)] if options.out else []
        code = subprocess.call([sys.executable, "-m", "experiments.run", *overrides, *out])
        written = [place for place, stamp in _stamps(folder).items() if stamp != before.get(place)]
        # A run that lacks some of the reference run's data is set aside, and ends without an error.
        is_set_aside = options.budget == "paper" and folder not in written
        if code not in (0, LACKS_DATA):
            failed.append(name)
        elif code or is_set_aside or any(read_run(place).provenance["skipped_parts"] for place in written):
            skipped.append(name)
    print(f"Skipped, wholly or in part, for lack of data: {', '.join(skipped) or 'nothing'}.")
    if failed:
        print(f"Failed: {', '.join(failed)}.", file=sys.stderr)
    return FAILED if failed else 0


def _to_refresh(folder: Path, overrides: list[str], is_timed: bool, data_folders: list[Path]) -> list[str]:
    """Return the overrides that run again what differs in a reference run, or none if nothing does."""
    try:
        check = Check(run := read_run(folder))
    except ValueError:
        return overrides
    given = {line.partition("=")[0] for line in overrides}
    stored = [line for line in stored_overrides(run, data_folders) if line.partition("=")[0] not in given]
    overrides = stored + overrides
    with closing(Supervisor()) as supervisor:
        check.run_again(check.compare_plan(overrides, None), Sample(), supervisor)
    print(check, flush=True)
    kept = [solver for solver in run.tables["trials"]["solver"].unique() if solver not in check.differing]
    overrides = ["-m"] * bool(run.provenance["swept"]) + overrides + [f"reuse=[{','.join(kept)}]"] * (not is_timed)
    return overrides if check.differing else []


def _stamps(folder: Path) -> dict[Path, tuple[int, int]]:
    """Map the folder of each run of an experiment to something that changes whenever it is written."""
    files = folder.rglob("provenance.json")
    return {file.parent: file_version(file) for file in files if not file.parent.name.startswith("replaced-")}


def _data_and_budget(data: DictConfig, options: argparse.Namespace) -> list[str]:
    """Return the overrides for an experiment on this data."""
    kind, changes = data._target_.rpartition(".")[2], []
    paths = {"cytof": options.cytof, "instances": options.instances}
    if path := (paths | dict.fromkeys(_IN_BENCHMARKS_FOLDER, options.benchmarks)).get(kind):
        changes.append(path_override("data.path", path))
    if kind == "cytof" and options.cytof_draw and data.n == cytof.PAPER_DRAW:
        changes.append(f"data.n={options.cytof_draw}")
    if options.budget != "paper":
        return [*changes, f"budget={options.budget}"]
    return changes + ["reference=true"] * bool(changes)


if __name__ == "__main__":
    sys.exit(main())
