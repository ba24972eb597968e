"""Counts the command's warnings on clean tables by what they are about."""

import re

import pandas as pd

from experiments.storing.tables import Run

_TOPICS = {  # Each with words that only its warnings have.
    "a few columns decide": r"the variance.*, so (it decides|they decide)",
    "a cluster is a few far rows": r"far from all others",
    "a column is a code or the like": r"not a measurement",
    "a repeated value may mark missing data": r"every row of cluster",
    "a row is a sum or a mean": r"(is|are each) the (sum|mean) of the",
    "a fill value": r"looks like a fill value|^Warning: so do ",
    "the table is refused": r"^Warning: refused$",
}
_ANY, _OTHER = "any warning", "something else"


def warnings_by_table(run: Run, trials: pd.DataFrame) -> dict[str, list[str]]:
    """List the distinct warnings of each table that the command ran on in these trials."""
    ours = trials[trials["solver"] == "command_warnings"]
    tables: dict[str, dict[str, None]] = {name: {} for name in ours["dataset"]}
    given = run.tables.get("warnings", pd.DataFrame(columns=["trial", "warning"]))
    for trial, name in zip(ours["trial"], ours["dataset"], strict=True):
        tables[name] |= dict.fromkeys(given.loc[given["trial"] == trial, "warning"])
    return {name: list(warnings) for name, warnings in tables.items()}


def topic_of(warning: str) -> str:
    """Say what a warning is about."""
    return next((topic for topic, words in _TOPICS.items() if re.search(words, warning)), _OTHER)


def count_topics(tables: dict[str, list[str]]) -> pd.DataFrame:
    """Return a row for any warning and one for each topic, with the tables that get it and its first instance."""
    rows = []
    for topic in (_ANY, *_TOPICS, _OTHER):
        found = [(name, text) for name, texts in tables.items() for text in texts if topic in (_ANY, topic_of(text))]
        names = dict.fromkeys(name for name, _ in found)
        example = ": ".join(found[0]) if found and topic != _ANY else None
        rows.append((topic, len(names), len(tables), ", ".join(names) or None, example))
    return pd.DataFrame(rows, columns=["topic", "warned", "tables", "warned_tables", "example"])


def topics(run: Run) -> pd.DataFrame:
    """Count the tables of a run that get a warning on each topic."""
    return count_topics(warnings_by_table(run, run.trials))
