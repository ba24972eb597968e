"""Runs every experiment in turn, and lists what it skipped for lack of data: `make reproduce`."""

import argparse
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from omegaconf import DictConfig

from data_prep import cytof
from data_prep.dataset import file_version
from experiments.planning import command_line
from experiments.reporting.terminal import LACKS_DATA, survive_any_encoding
from experiments.storing import folders
from experiments.storing.freshness import STALE, freshness
from experiments.storing.tables import read_run

_IN_BENCHMARKS_FOLDER = ("benchmark", "workloads", "balanced", "labelled_tables", "clean_instances")  # Data functions.


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the chosen experiments, and return 1 if any of them failed."""
    survive_any_encoding()
    parser = argparse.ArgumentParser(prog="python -m experiments.reproduce", description=__doc__)
    add = parser.add_argument
    add("names", nargs="*", help="default: every experiment but `compare`")
    add("--cytof", metavar="FILE", help="a local copy or an excerpt of Levine_32dim")
    add("--cytof-draw", type=int, metavar="N", help="cells in a draw, where the paper has 1,800")
    add("--instances", metavar="FOLDER", help="the instances of known_optima (default: the download, or Iris)")
    add(
        "--benchmarks",
        metavar="FOLDER",
        help="the files of exact, frontier, sizes, choosing and alarms, in it or in its subfolders",
    )
    add("--stale", action="store_true", help="only the stored runs whose code or config has changed since")
    add("--budget", default="paper", choices=["paper", "smoke"])
    add("--out", help="default: the working directory")
    options = parser.parse_args(arguments)
    known = [name for name in command_line.experiments() if name != "compare"]
    if unknown := set(options.names) - set(known):
        parser.error(f"there is no experiment {unknown.pop()}. Valid: {', '.join(known)}")

    if options.stale and options.budget != "paper":
        parser.error("--stale reruns reference runs, which are at the paper's budget")

    names, codes, skipped = options.names or known, {}, []
    if options.stale:
        names = [name for name in names if _is_stale(options.out, name)]
        print(f"Stale: {', '.join(names) or 'nothing'}.", flush=True)
    lacks_cytof = not options.cytof and not cytof.cached_file().is_file()
    for name in names:
        config = command_line.load_config([f"+exp={name}"])
        data, reuse = config.data, ["reuse=true"] * (options.stale and not config.exp.timing)
        before = _stamp(options.out, name)
        overrides = _overrides(name, data, options) + reuse
        codes[name] = subprocess.call([sys.executable, "-m", "experiments.run", *overrides])
        # An experiment that also has other data runs those parts, and ends without an error.
        is_kept = codes[name] == 0 and options.budget == "paper" and _stamp(options.out, name) == before
        if codes[name] == LACKS_DATA or is_kept or (lacks_cytof and data._target_.endswith(".cytof")):
            skipped.append(name)
    failed = [name for name, code in codes.items() if code not in (0, LACKS_DATA)]
    print(f"Skipped, wholly or in part, for lack of data: {', '.join(skipped) or 'nothing'}.")
    if failed:
        print(f"Failed: {', '.join(failed)}.", file=sys.stderr)
    return 1 if failed else 0


def _is_stale(out: str | None, name: str) -> bool:
    """Tell whether a reference run is stale. One that was never stored is not, and one that cannot be read is."""
    try:
        return _stamp(out, name) is not None and freshness(read_run(_folder(out, name))).state == STALE
    except ValueError:
        return True


def _folder(out: str | None, name: str) -> Path:
    return folders.reference(Path(out or "."), name).tables


def _stamp(out: str | None, name: str) -> tuple[int, int] | None:
    """Return the modification time and size of a reference run's provenance file, or None if there is none.

    They stay the same if a new run lacks data that the reference run has, and so leaves that run in place.
    """
    file = _folder(out, name) / "provenance.json"
    return file_version(file) if file.exists() else None


def _overrides(name: str, data: DictConfig, options: argparse.Namespace) -> list[str]:
    """Return the command line of one experiment, with the path of whichever data it needs."""
    kind, changes = data._target_.rpartition(".")[2], []
    paths = {"cytof": options.cytof, "instances": options.instances}
    if path := (paths | dict.fromkeys(_IN_BENCHMARKS_FOLDER, options.benchmarks)).get(kind):
        changes.append(f"data.path='{path}'")
    if kind == "cytof" and options.cytof_draw and data.n == cytof.PAPER_DRAW:
        changes.append(f"data.n={options.cytof_draw}")
    if options.budget != "paper":
        changes.append(f"budget={options.budget}")
    elif changes:
        changes.append("reference=true")
    return [f"+exp={name}", *changes, *([f"out='{options.out}'"] if options.out else [])]


if __name__ == "__main__":
    sys.exit(main())
