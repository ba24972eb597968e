"""Redraws the figures and pages of stored runs. Without a path: every reference run, claims.csv and the index."""

import argparse
import sys
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import Any

from omegaconf import OmegaConf

from core.runtime.limits import available_cores
from data_prep.atomic import write_text
from experiments.planning import command_line, user_code
from experiments.reporting.claims.verdicts import all_claims, judge
from experiments.reporting.index_page import index_page
from experiments.reporting.pages import write_index, write_page
from experiments.reporting.plots.figure import draw_run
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
            stem = folders.figure_of(place, run.name)
            print(write_page(run, place, stem.with_name(f"{stem.name}.png")))
        if not options.runs:
            _write_index({place.name: run for place, run in runs.items()}, results)
    except (ValueError, OSError) as error:
        print(error, file=sys.stderr)
        return FAILED
    return 0 if all_drawn else FAILED


def with_current_look(run: Run, config_dir: Path | None = None) -> Run:
    """A run is drawn as its experiment's YAML says now, if that records the same; else as its stored config says."""
    for folder in filter(None, [command_line.CONFIG_FOLDER, config_dir]):
        file = folder / "exp" / f"{run.name}.yaml"
        if file.is_file() and "exp.figure" not in run.provenance["command"]:
            now = OmegaConf.to_container(OmegaConf.load(file).exp)
            assert isinstance(now, dict)
            run.config["exp"]["paper"] = now.get("paper")
            if _recorded(now) == _recorded(run.config["exp"]):
                run.config["exp"] |= {key: now[key] for key in ("figure", "description", "columns") if key in now}
    return run


def _recorded(exp: dict[Any, Any]) -> dict[str, list[str]]:
    """Each part with the names of its measures: what a panel may count on."""
    parts = exp.get("parts", {}).items()
    return {name: [path.rpartition(".")[2] for path in (part or {}).get("measures", ())] for name, part in parts}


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


def _write_index(runs: dict[str, Run], results: Path) -> None:
    claims = judge(all_claims(), {name: run for name, run in runs.items() if run.provenance["budget"] == "paper"})
    write_text(results / "claims.csv", claims.to_csv(index=False, lineterminator="\n"))
    write_text(results / "README.md", index_page(runs, claims))
    print(results / "claims.csv", results / "README.md", write_index(runs, claims, results))


if __name__ == "__main__":
    sys.exit(main())
