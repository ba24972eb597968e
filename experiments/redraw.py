"""Redraws the figures and pages of stored runs: by default of every reference run, with the verdicts and index."""

import argparse
import sys
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

from core.internal import available_cores
from experiments.planning import user_code
from experiments.reporting.pages import write_page
from experiments.reporting.plots.figure import draw_run
from experiments.reporting.results_folder import with_current_look, write_results
from experiments.reporting.terminal import FAILED, survive_any_encoding
from experiments.storing import folders
from experiments.storing.tables import Run, read_run


def main(arguments: Sequence[str] | None = None) -> int:
    survive_any_encoding()
    parser = argparse.ArgumentParser(prog="python -m experiments.redraw", description=__doc__)
    parser.add_argument("runs", nargs="*", type=Path, metavar="RUN", help="a folder that holds trials.csv")
    parser.add_argument("--out", type=Path, help="the folder that holds results/ (default: this one)")
    parser.add_argument("--config-dir", type=Path, help="your own folder, for its panels and its experiments' figures")
    parser.add_argument("--index-only", action="store_true", help="leave the figures as they are")
    options = parser.parse_args(arguments)
    if options.runs and (options.index_only or options.out):
        parser.error("--out and --index-only are for the reference runs, so they cannot go with a RUN")
    if options.config_dir:
        if not options.config_dir.is_dir():
            parser.error(f"there is no folder {options.config_dir}")
        sys.path.append(str(options.config_dir.resolve()))
    results = (options.out or Path()) / "results"
    places = [path.parent if path.is_file() else path for path in options.runs or sorted(results.glob("*/trials.csv"))]
    try:
        runs = {place: with_current_look(read_run(place), options.config_dir) for place in places}
        if not runs:
            raise ValueError(f"There is no run in {results}. Start with `python -m experiments.run +exp=NAME`.")
        all_drawn = options.index_only or _draw_all(runs)
        for place, run in runs.items():
            print(write_page(run, place, folders.figure_of(place, run.name)))
        if not options.runs:
            print(*write_results({place.name: run for place, run in runs.items()}, results))
    except (ValueError, OSError) as error:
        print(error, file=sys.stderr)
        return FAILED
    return 0 if all_drawn else FAILED


def _draw_all(runs: dict[Path, Run]) -> bool:
    stems = [folders.figure_of(place, run.name) for place, run in runs.items()]
    if len(runs) == 1:
        return all(map(_draw, runs.values(), stems))
    with ProcessPoolExecutor(min(available_cores(), len(runs)), get_context("spawn"), survive_any_encoding) as pool:
        return all(list(pool.map(_draw, runs.values(), stems)))


def _draw(run: Run, stem: Path) -> bool:
    try:
        print(*draw_run(run, stem))
    except Exception as error:
        print(f"Cannot draw {run.name}. {user_code.describe(error)}", file=sys.stderr)
        return False
    return True


if __name__ == "__main__":
    sys.exit(main())
