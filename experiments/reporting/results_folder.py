"""Writes the files that cover all reference runs: the two tables of verdicts, two Markdown pages, and index.html."""

from contextlib import suppress
from pathlib import Path
from typing import Any

from omegaconf import OmegaConf

from data_prep.atomic import write_text
from experiments.planning.config_files import find
from experiments.planning.user_code import LOOK
from experiments.reporting.pages import PAGE, SIGNATURE, results_pages, write_page
from experiments.reporting.plots.style import look_in
from experiments.reporting.verdicts import all_claims, all_findings, judge
from experiments.storing import folders
from experiments.storing.tables import LOOK_KEYS, Run, read_run


def with_current_look(run: Run, config_dir: Path | None = None) -> Run:
    """Give a run the figures that its experiment's YAML lists now, if that records the same as the run did.

    Its solvers get their present looks too. Whatever its command set stays as it is.
    """
    command, file = run.provenance["command"], find("exp", run.name, config_dir)
    if file and not any(f"exp.{key}" in command for key in LOOK_KEYS):
        now = OmegaConf.to_container(OmegaConf.load(file).exp)
        assert isinstance(now, dict)
        run.config["exp"]["paper"] = now.get("paper")
        if _recorded(now) == _recorded(run.config["exp"]):
            run.config["exp"] |= {key: now[key] for key in LOOK_KEYS if key in now}
    for name, settings in run.config["solver"].items():
        if LOOK not in command and (present := look_in(find("solver", name, config_dir))):
            settings[LOOK] = present
    return run


def _recorded(exp: dict[Any, Any]) -> dict[str, list[str]]:
    """List each part with the names of its measures, which is what a panel may count on."""
    parts = exp.get("parts", {}).items()
    return {name: [path.rpartition(".")[2] for path in (part or {}).get("measures", ())] for name, part in parts}


def update_index(results: Path) -> list[Path]:
    """Judge the reference runs that can be read, and write the pages that are missing."""
    runs = {}
    for file in sorted(results.glob("*/trials.csv")):
        with suppress(ValueError):  # `experiments.stored list` says what is wrong with it.
            runs[file.parent.name] = run = with_current_look(read_run(file.parent))
            if not (file.parent / PAGE).exists():
                write_page(run, file.parent, folders.figure_of(file.parent, run.name))
    return write_results(runs, results)


def write_results(runs: dict[str, Run], results: Path) -> list[Path]:
    """Write the files for these runs, named by their folders. A Markdown page of the user's own is left alone."""
    evidence = {name: run for name, run in runs.items() if run.provenance["budget"] == "paper"}
    claims, findings = judge(all_claims(), evidence), judge(all_findings(), evidence)
    tables = {"claims.csv": claims, "findings.csv": findings}
    texts = {results / name: table.to_csv(index=False, lineterminator="\n") for name, table in tables.items()}
    texts |= {results / name: text for name, text in results_pages(runs, claims, findings).items()}
    files = [file for file in texts if not _is_the_users(file)]
    for file in files:
        write_text(file, texts[file])
    return files


def _is_the_users(file: Path) -> bool:
    return file.suffix == ".md" and file.exists() and SIGNATURE.encode() not in file.read_bytes()
