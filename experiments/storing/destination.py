"""Decides whether a run becomes the reference run, or gets a folder of its own."""

import hashlib
import shutil
from collections import Counter
from pathlib import Path

import pandas as pd

from experiments.planning.draws import NO_DATA
from experiments.planning.overrides import Command
from experiments.storing import folders
from experiments.storing.provenance import public_override
from experiments.storing.tables import FAILURES, Run, has_result, read_run, write_run


def choose(command: Command, run: Run) -> tuple[folders.Destination, str]:
    """Return where to store a run and, if it was meant to be the reference run but cannot be, the reason."""
    out, changes = command.out, command.changes
    reference = folders.reference(out, run.name)
    has_own_out = out != Path() or any(override.key_or_group == "out" for override in command.overrides)
    is_own_smoke = has_own_out and [change.key_or_group for change in changes] == ["budget"]
    reason = ""
    is_meant = run.config["reference"] or not changes or (is_own_smoke and not run.provenance["swept"])
    if is_meant and not run.config["aside"]:
        if not (loss := _loss(run, reference)):
            return reference, ""
        reason = f"{reference.tables} is kept, because {loss}. To replace it all the same, delete it first."
    shown = [public_override(change).lstrip("+~") for change in changes] or ["own"] * run.config["aside"]
    folders.ignore_in_git(out / "results" / run.name / "runs")
    folders.ignore_in_git(out / "figures" / "runs")
    return folders.side_run(out, run.name, [str(change.input_line) for change in changes], shown), reason


def replace_reference(run: Run, tables: Path) -> tuple[list[Path], Path | None]:
    """Write a run over the reference run. Return its files and, if the trials change, the folder of the old run."""
    old = (tables / "trials.csv").read_bytes()
    copy = tables / "runs" / f"replaced-{hashlib.sha256(old).hexdigest()[:8]}"
    folders.ignore_in_git(copy.parent)
    shutil.copytree(tables, copy, ignore=shutil.ignore_patterns("runs"), dirs_exist_ok=True)
    try:
        written = write_run(run, tables)
    finally:
        if is_same := (tables / "trials.csv").read_bytes() == old:
            shutil.rmtree(copy)
    return written, None if is_same else copy


def _loss(run: Run, reference: folders.Destination) -> str:
    """Say what would be lost if this run replaced the stored reference run, or return "" if nothing would."""
    if not (reference.tables / "trials.csv").exists():
        return ""
    try:
        stored = read_run(reference.tables)
    except ValueError as error:
        return f"it cannot be compared with this run ({error})"
    if stored.provenance["budget"] == "paper" != run.provenance["budget"]:
        return "it was run at the paper's budget"
    old, new = stored.tables["trials"], run.tables["trials"]
    if skipped := set(run.provenance["skipped_parts"]) & set(old["part"]):
        return f"this run lacks the data of its part {min(skipped)!r}"
    if (run.config["part"] or run.provenance["same_parts"]) and (left_out := set(old["part"]) - set(new["part"])):
        return f"this run leaves out its part {min(left_out)!r}"
    if skipped := set(run.skipped_solvers) & set(old["solver"]):
        return f"this run had to skip its solver {min(skipped)}"
    if failing := _newly_failing(old, new):
        return f"trials of {', '.join(failing)} have failed in this run"
    if "summary" in stored.tables and run.config["exp"]["summary"] and "summary" not in run.tables:
        return "this run has no summary"
    old = old[~old["part"].isin(new.loc[new["dataset"] == NO_DATA.name, "part"])]
    if lacking := sorted(_data_sets(old) - _data_sets(new)):
        return f"this run lacks {len(lacking)} of its {len(_data_sets(old))} data sets, such as {lacking[0]}"
    if replaced := sorted(_data_sets(old[old["stand_in"].isna()]) - _data_sets(new[new["stand_in"].isna()])):
        return f"this run has only a stand-in for its {replaced[0]}"
    return ""


def _newly_failing(old: pd.DataFrame, new: pd.DataFrame) -> list[str]:
    """List the solvers that fail in more trials than before, or that had results and now have none."""
    failed_before, failed = (Counter(rows.loc[rows["status"].isin(FAILURES), "solver"]) for rows in (old, new))
    worked_before, works = (set(rows.loc[has_result(rows), "solver"]) for rows in (old, new))
    return sorted({*(failed - failed_before), *(worked_before & set(new["solver"]) - works)})


def _data_sets(trials: pd.DataFrame) -> set[str]:
    """Return the names of the trials' data sets. An instance with a known cost is named with its K.

    Names are compared because digests differ between machines.
    """
    rows = trials.reindex(columns=["dataset", "n_clusters", "reference_cost"]).itertuples(index=False)
    return {str(name) if pd.isna(cost) else f"{name} with K = {count}" for name, count, cost in rows}
