"""Names the folders in which a run's files go."""

import re
from pathlib import Path
from typing import NamedTuple

from experiments.planning.keys import digest


class Destination(NamedTuple):
    tables: Path
    figure: Path  # Without a suffix.


def cache_folder(out: Path) -> Path:
    return out / "results" / ".cache" / "trials"


def of_run(text: str) -> Path:
    """Return the folder of a run that a user has named, perhaps by one of its files."""
    return Path(text).parent if Path(text).is_file() else Path(text)


def stored_runs(out: Path, patterns: tuple[str, ...] = ("*",)) -> list[Path]:
    """List the folders under results/ that hold a run, by default those of the reference runs."""
    if found := sorted(file.parent for each in patterns for file in out.glob(f"results/{each}/trials.csv")):
        return found
    raise ValueError(f"There is no run in {out / 'results'}. Start with `python -m experiments.run +exp=NAME`.")


def reference(out: Path, name: str) -> Destination:
    return Destination(out / "results" / name, out / "figures" / name)


def side_run(out: Path, name: str, changes: list[str], shown: list[str]) -> Destination:
    """Return a folder of the run's own, named by its overrides."""
    label = re.sub(r"[^\w.=,-]+", "_", "_".join(sorted(shown)))[:60].lstrip(".")
    folder = f"{label or 'partial'}-{digest(sorted(changes))[:8]}"
    return Destination(out / "results" / name / "runs" / folder, out / "figures" / "runs" / name / folder / name)


def figure_of(tables: Path, name: str) -> Path:
    """Return where a stored run's figure belongs. A run that was moved out of results/ gets it in its own folder."""
    match tables.resolve().parts:
        case (*out, "results", experiment):
            return reference(Path(*out), experiment).figure
        case (*out, "results", experiment, "runs", folder):
            return Path(*out) / "figures" / "runs" / experiment / folder / experiment
    return tables / name


def ignore_in_git(folder: Path) -> None:
    """Keep a folder out of whatever repository the user runs in."""
    folder.mkdir(parents=True, exist_ok=True)
    (folder / ".gitignore").write_text("*\n")
