"""Redraws the figures and pages of stored runs: by default of every reference run, with the verdicts and index."""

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
from experiments.reporting.terminal import FAILED, command, parser_of, survive_any_encoding
from experiments.storing import folders
from experiments.storing.tables import Run, read_run


@command
def main(arguments: Sequence[str] | None = None) -> int:
    parser = parser_of("redraw", __doc__, "--out", "--config-dir")
    parser.add_argument("runs", nargs="*", type=folders.of_run, metavar="RUN", help="a folder that holds trials.csv")
    parser.add_argument("--index-only", action="store_true", help="leave the figures as they are")
    options = parser.parse_args(arguments)
    if options.runs and (options.index_only or options.out):
        parser.error("--out and --index-only are for the reference runs, so they cannot go with a RUN")
    places = options.runs or folders.stored_runs(options.out or Path())
    runs = [with_current_look(read_run(place), options.config_dir) for place in places]
    stems = [folders.figure_of(place, run.name) for place, run in zip(places, runs, strict=True)]
    all_drawn = options.index_only or _draw_all(runs, stems)
    print(*map(write_page, runs, places, stems), sep="\n")
    if not options.runs:
        print(*write_results({place.name: run for place, run in zip(places, runs, strict=True)}, places[0].parent))
    return 0 if all_drawn else FAILED


def _draw_all(runs: list[Run], stems: list[Path]) -> bool:
    if len(runs) == 1:
        return _draw(runs[0], stems[0])
    with ProcessPoolExecutor(min(available_cores(), len(runs)), get_context("spawn"), survive_any_encoding) as pool:
        return all(list(pool.map(_draw, runs, stems)))


def _draw(run: Run, stem: Path) -> bool:
    try:
        print(*draw_run(run, stem))
    except Exception as error:
        print(f"Cannot draw {run.name}. {user_code.describe(error)}", file=sys.stderr)
        return False
    return True


if __name__ == "__main__":
    sys.exit(main())
