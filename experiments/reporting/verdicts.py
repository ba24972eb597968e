"""Applies the rule of each of the paper's claims to its run, and measures our own findings."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from pkgutil import iter_modules
from typing import Any, NamedTuple, TypeAlias

import pandas as pd
import yaml

from experiments.planning import config_files
from experiments.reporting.plots.style import QUANTITIES
from experiments.storing.provenance import changed_settings
from experiments.storing.tables import BROKEN, Run, select

FORMAT_VERSION = 1
REPRODUCED, NOT_REPRODUCED, STAND_IN, NOT_RUN = "reproduced", "not reproduced", "stand-in data", "not run"
OTHER_SETTINGS, INCONCLUSIVE = "other settings", "inconclusive"
HOLDS, FAILS, MEASURED = "holds", "does not hold", "measured"  # For a finding, the last if it has no rule.

_CLAIMS_PACKAGE = "experiments.paper.claims"
_COLUMNS = ["claim", "experiment", "paper", "ours", "interval", "rule", "rule_holds", "verdict", "note"]


class Evidence:
    """Gives a claim the rows of a run, and remembers which trials it asked for, including those without a result."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._asked: set[str] = set()

    def rows(self, solver: str, table: str = "trials", **where: Any) -> pd.DataFrame:
        """Return a solver's rows of the matching trials that have a result.

        `data_gamma` means the column data.gamma.
        """
        where = {"solver": solver} | {key.replace("data_", "data."): value for key, value in where.items()}
        planned = self._run.tables["trials"]
        self._asked |= set(select(planned, {key: where[key] for key in where if key in planned})["trial"])
        self._check_names(solver, where.get("part", []))
        rows = self._run.trials if table == "trials" else self._run.joined(table)
        rows = select(rows, {key: where[key] for key in where if key in rows})
        if rows.empty:
            raise LookupError(f"no rows for {solver}")
        self.require(*(key for key in where if key not in rows))
        return rows

    def by_seed(self, solver: str, column: str, across: str | None = None, **where: Any) -> Any:
        """Return a column as a series with a value for each seed, or as a table with one for each value of `across`."""
        rows = self.rows(solver, **where)
        self.require(*(name for name in (column, across) if name and name not in rows))
        if across is None:
            return rows.groupby("seed")[column].median()
        return rows.pivot_table(column, "seed", across, "median")

    def require(self, *absent: str) -> None:
        """Stop at columns that the run lacks. It may lack one that its experiment can have; any other is a mistake."""
        exp = self._today() if absent else {}
        grids = [key for part in exp.get("parts", {}).values() for key in (part or {}).get("grid", {})]
        if unknown := set(absent) - {*QUANTITIES, *exp.get("columns", {}), *grids}:
            raise ValueError(f"{self._run.name} has no column {min(unknown)!r}.")
        if absent:
            raise LookupError(f"no column {absent[0]}")

    def _check_names(self, solver: str, parts: str | list[str]) -> None:
        if solver not in self._run.config["solver"] and not config_files.find("solver", solver):
            raise ValueError(f"There is no solver {solver!r}.")
        absent = set([parts] if isinstance(parts, str) else parts) - set(self._run.config["exp"]["parts"])
        if absent and (unknown := absent - set(self._today().get("parts", {}))):
            raise ValueError(f"{self._run.name} has no part {min(unknown)!r}.")

    def _today(self) -> dict[str, Any]:
        """Return the experiment as its file defines it now, which may be more than an earlier release ran."""
        file = config_files.find("exp", self._run.name)
        return yaml.safe_load(file.read_bytes())["exp"] if file else {}

    def planned(self, part: str) -> pd.DataFrame:
        return select(self._run.tables["trials"], {"part": part})

    def aside(self) -> "Evidence":
        """Return separate evidence, for numbers that are reported beside a claim and have no bearing on its verdict."""
        return Evidence(self._run)

    @property
    def asked(self) -> pd.DataFrame:
        """Return every planned trial that a call of `rows` has matched so far."""
        return select(self._run.tables["trials"], {"trial": list(self._asked)})


class Outcome(NamedTuple):
    ours: str
    interval: str  # At 95%.
    holds: Any = None  # None where the interval holds the rule's threshold.


Measure: TypeAlias = Callable[[Evidence], Outcome]


@dataclass(frozen=True)
class Claim:
    name: str
    experiment: str
    paper: str
    rule: str
    measure: Measure
    note: str = ""

    @property
    def is_papers(self) -> bool:
        return bool(self.paper)


_REGISTERED: list[Claim] = []


def claim(name: str, experiment: str, paper: str, rule: str, *, note: str = "") -> Callable[[Measure], Measure]:
    """Return a decorator that registers a function as the measure of a claim. Any file in paper/claims may use it."""

    def register(measure: Measure) -> Measure:
        _REGISTERED.append(Claim(name, experiment, paper, rule, measure, note))
        return measure

    return register


def finding(name: str, experiment: str, rule: str = "", *, note: str = "") -> Callable[[Measure], Measure]:
    """Register something that the paper does not claim. Without a rule it is only measured."""
    return claim(name, experiment, "", rule, note=note)


def all_claims() -> list[Claim]:
    return [each for each in _registered() if each.is_papers]


def all_findings() -> list[Claim]:
    return [each for each in _registered() if not each.is_papers]


def _registered() -> list[Claim]:
    """List the claims and findings by experiment, and then as they were registered."""
    for module in iter_modules(import_module(_CLAIMS_PACKAGE).__path__):
        import_module(f"{_CLAIMS_PACKAGE}.{module.name}")
    return sorted(_REGISTERED, key=lambda claim: claim.experiment)


def judge(claims: list[Claim], runs: dict[str, Run]) -> pd.DataFrame:
    """Return a row for each claim, with its verdict on the run of its experiment."""
    rows = []
    for claim in claims:
        run = runs.get(claim.experiment)
        row = vars(claim) | {"claim": claim.name, "ours": "", "interval": "", "rule_holds": None, "verdict": NOT_RUN}
        rows.append(row | (_judged(claim, run) if run else {}))
    return pd.DataFrame(rows, columns=_COLUMNS).assign(format_version=FORMAT_VERSION)


def verdicts_of(run: Run, claims: list[Claim]) -> pd.DataFrame:
    """Judge the claims that are about this run.

    None is judged on a sweep, which pools different problems, or on a smoke run, which is no evidence.
    """
    is_evidence = run.provenance["budget"] == "paper" and not run.swept_settings
    judged = judge([claim for claim in claims if claim.experiment == run.name and is_evidence], {run.name: run})
    return judged[judged["verdict"] != NOT_RUN]


def readable(claims: pd.DataFrame) -> pd.DataFrame:
    """Format judged claims for display.

    Where the data or the settings are not the paper's, the verdict also says what the rule gave.
    """
    shown = claims[["claim", "experiment", "paper", "ours", "interval", "verdict", "rule", "note"]].copy()
    of_rule = claims["rule_holds"].map({True: " (rule holds)", False: " (rule fails)"}).fillna(f" ({INCONCLUSIVE})")
    is_qualified = claims["verdict"].isin([STAND_IN, OTHER_SETTINGS]) & (claims["rule"] != "")
    shown["verdict"] = shown["verdict"].astype(str) + of_rule.where(is_qualified, "").astype(str)
    return shown.rename(columns={"interval": "95% interval"})


def readable_findings(findings: pd.DataFrame) -> pd.DataFrame:
    return readable(findings).drop(columns="paper").rename(columns={"claim": "finding", "verdict": "outcome"})


def tally(claims: pd.DataFrame) -> str:
    return ", ".join(f"{count} {verdict}" for verdict, count in readable(claims)["verdict"].value_counts().items())


def _judged(claim: Claim, run: Run) -> dict[str, Any]:
    """Judge one claim on a run.

    A trial without a result counts against the claim, whatever the others show. A method that ended infeasible or
    degenerate was not seen at work, so a claim that rests on such a trial is inconclusive.
    """
    evidence = Evidence(run)
    try:
        ours, interval, holds = _measured(claim, evidence)
    except LookupError:
        if not evidence.asked["cost"].isna().any():
            return {}
        ours, interval, holds = "", "", False
    asked, notes = evidence.asked, [claim.note]
    if broken := run.capped_shares(asked, BROKEN):
        holds = None
        notes += [f"`{solver}` ended infeasible or degenerate in {share} trials." for solver, share in broken.items()]
    if n_missing := asked["cost"].isna().sum():
        holds = False
        notes.append(f"{n_missing} of {len(asked)} trials have no result.")
    notes += [f"A limit stopped `{solver}` in {share} trials." for solver, share in run.capped_shares(asked).items()]
    holds = None if holds is None or not claim.rule else bool(holds)
    yes, no = (REPRODUCED, NOT_REPRODUCED) if claim.is_papers else (HOLDS, FAILS)
    verdict = {True: yes, False: no, None: INCONCLUSIVE}[holds] if claim.rule or broken else MEASURED
    if asked["stand_in"].notna().any():
        verdict = STAND_IN
    elif changes := _departures(run, set(asked["part"])):
        verdict = STAND_IN if any(map(_is_about_data, changes)) else OTHER_SETTINGS
        notes.append(f"Run with {' '.join(changes)}.")
    note = " ".join(filter(None, notes))
    return {"ours": ours, "interval": interval, "rule_holds": holds, "verdict": verdict, "note": note}


def _measured(claim: Claim, evidence: Evidence) -> Outcome:
    """Measure a claim. `LookupError` means that the run has no evidence, and `ValueError` that the claim is faulty."""
    try:
        try:
            return claim.measure(evidence)
        except KeyError as error:  # It took a column from the rows itself.
            evidence.require(*(name for name in error.args if isinstance(name, str)))
            raise
    except ValueError as error:
        raise ValueError(f"Cannot judge the claim {claim.name!r}: {error}") from error


def _departures(run: Run, parts: set[str]) -> list[str]:
    """List the overrides by which a run, stored with `reference=true`, departs from the experiment as it is defined."""
    lines = changed_settings(run.provenance["command"])
    if all("data" in (run.config["exp"]["parts"][part] or {}) for part in parts):
        return [line for line in lines if not _is_about_data(line)]
    return lines


def _is_about_data(line: str) -> bool:
    return line.lstrip("+~").startswith(("data.", "data="))
