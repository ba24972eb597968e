"""Composes the tables and remarks that a finished run prints."""

import pandas as pd

from experiments.reporting.pairing import accuracy_tables
from experiments.reporting.problems import problem_columns
from experiments.reporting.verdicts import all_claims, all_findings, readable, verdicts_of
from experiments.storing.tables import BROKEN, CAPPED, Run, has_result

MEDIANS = ["n_iter", "seconds", "seconds_per_iteration", "cost", "misclustering"]

_LISTED_STATUSES = ["error", "missing", "diverged", "max_time"]
_ENDINGS = {
    CAPPED: "Capped, that is, stopped by a limit on iterations or time",
    BROKEN: "Ended infeasible or degenerate, which says little about the method",
}


def medians(run: Run, part: str) -> pd.DataFrame:
    """Return a part's medians, with a row for each problem and method.

    A part that is cut short on purpose shows only the time per iteration.
    """
    trials, is_cut_short = run.tables["trials"], run.is_cut_short(part)
    shown = [name for name in MEDIANS if (name == "seconds_per_iteration") == is_cut_short and name in trials]
    trials = trials[trials["part"] == part].astype(dict.fromkeys(shown, float))
    capped = trials["status"].isin(CAPPED) & (not is_cut_short)
    trials = trials.assign(trials=1, capped=capped, no_result=~has_result(trials))
    groups = trials.groupby([*problem_columns(run, part), "solver"], sort=False, dropna=False)
    counts = groups[["trials", "capped", "no_result"]].sum()
    columns = [counts.loc[:, counts.any()], groups[shown].median().dropna(axis=1, how="all")]
    return pd.concat(columns, axis=1).reset_index()


def result_tables(run: Run) -> dict[str, pd.DataFrame]:
    """Return the tables to show, by heading. An experiment's own summary takes the place of the medians."""
    if "summary" in run.tables:
        return {"summary": run.tables["summary"].drop(columns=["wanted", "target", "holds"], errors="ignore")}
    parts = run.tables["trials"]["part"].unique()
    return {f"part {part}: medians over trials": medians(run, part) for part in parts} | accuracy_tables(run)


def remarks(run: Run) -> list[str]:
    trials = run.tables["trials"]
    lines = [f"No value of {key} changed a trial." for key in run.swept_settings if trials[key].isna().all()]
    for statuses, words in _ENDINGS.items():
        if shares := [f"{solver} in {share}" for solver, share in run.capped_shares(trials, statuses).items()]:
            lines.append(f"{words}: {', '.join(shares)} trials.")
    lines += [f"Stand-in data: {stand_in}." for stand_in in trials["stand_in"].dropna().unique()]
    lines += [f"Skipped the part {part!r}. {advice}" for part, advice in run.provenance["skipped_parts"].items()]
    lines += [f"Skipped the solver {name}: {module} is not installed." for name, module in run.skipped_solvers.items()]
    return lines


def unfinished(run: Run) -> list[str]:
    trials = run.tables["trials"]
    listed = trials[trials["status"].isin(_LISTED_STATUSES)]
    lines = [f"{len(listed)} of {len(trials)} trials did not finish normally:"] * bool(len(listed))
    columns = {part: problem_columns(run, part) for part in listed["part"].unique()}
    for _, row in listed.iterrows():
        problem = [f"{key}={value}" for key, value in row[columns[row["part"]]].dropna().items()]
        where = " ".join([row["trial"], row["part"], *problem, row["solver"]])
        lines.append(f"  {where} seed {row['seed']}: {row['status']}. {row['message']}")
    return lines


def overview(run: Run) -> str:
    tables = result_tables(run)
    blocks = [f"{run.name}, {name}\n{as_text(table, 4 if name == 'summary' else 6)}" for name, table in tables.items()]
    return "\n\n".join(filter(None, [*blocks, *remarks(run), "\n".join(unfinished(run))]))


def verdicts_in_words(run: Run, published: Run | None = None) -> str:
    """List our own findings and then the paper's claims, the latter beside those of the reference run if given."""
    lines = []
    if len(findings := verdicts_of(run, all_findings())):
        lines.append("Our own findings:")
        for row in readable(findings).to_dict("records"):
            lines += [
                f"  {row['claim']}: {row['verdict']}",
                f"      {row['ours']}; 95% interval: {row['95% interval']}",
            ]
    if len(claims := verdicts_of(run, all_claims())):
        others = {row["claim"]: row for row in readable(verdicts_of(published or run, all_claims())).to_dict("records")}
        lines += [""] * bool(lines) + ["The paper's claims:"]
        for row in readable(claims).to_dict("records"):
            lines.append(f"  {row['claim']} (the paper: {row['paper']})")
            shown = {"this run": row} | ({"published": others.get(row["claim"])} if published else {})
            lines += [
                f"      {name + ':':<11}{own['verdict']}: {own['ours']}; 95% interval: {own['95% interval']}"
                for name, own in shown.items()
                if own
            ]
    return "\n".join(lines)


def as_text(table: pd.DataFrame, digits: int) -> str:
    return table.to_string(index=False, float_format=lambda value: f"{value:.{digits}g}", na_rep="")
