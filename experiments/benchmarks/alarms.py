"""`+exp=alarms` counts the warnings that the `riemeans` command gives for tables that need no cleaning."""

import io
import json
import re
import tempfile
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from data_prep.clean_tables import bundled_frame
from experiments import measurement
from experiments.benchmarks.shared.bars import count_bars
from experiments.toolkit import Run, Solved, Where, select
from riemeans.cli.main import main as command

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


@measurement
def run_command(
    X: np.ndarray, n_clusters: int, *, effort: float, tol: float, header_of: str | None = None
) -> dict[str, Any]:
    """Run the command on X as a CSV file. A refusal counts as a warning.

    The columns are named as in scikit-learn's table `header_of`, or else x0, x1 and so on.
    """
    table = pd.DataFrame(X).add_prefix("x")
    if header_of is not None:
        table.columns = bundled_frame(header_of).columns
    with tempfile.TemporaryDirectory() as folder, redirect_stdout(io.StringIO()) as printed:
        table.to_csv(file := Path(folder) / "table.csv", index=False)
        options = [file, "-k", n_clusters, "--effort", effort, "--tol", tol, "--json"]
        is_refused = command([str(option) for option in options]) != 0
    notes = ["Warning: refused"] if is_refused else json.loads(printed.getvalue())["notes"]
    warnings = [note for note in notes if note.startswith("Warning")]
    return {"n_warnings": len(warnings), "warnings": {"warning": warnings}}


def warnings_given(solved: Solved) -> dict[str, Any]:
    """Add nothing. Released configs name this measure, whose table `run_command` now stores itself."""
    return {}


def warnings_by_table(run: Run, trials: pd.DataFrame) -> dict[str, list[str]]:
    """List the distinct warnings of each table that the command ran on in these trials."""
    given = run.tables.get("warnings", pd.DataFrame(columns=["trial", "warning"]))
    ours = select(trials, {"solver": "command_warnings"})[["trial", "dataset"]].merge(given, "left", "trial")
    return {str(name): list(own.dropna().unique()) for name, own in ours.groupby("dataset", sort=False)["warning"]}


def _topic_of(warning: str) -> str:
    """Say what a warning is about."""
    return next((topic for topic, words in _TOPICS.items() if re.search(words, warning)), _OTHER)


def count_topics(tables: dict[str, list[str]]) -> pd.DataFrame:
    """Return a row for any warning and one for each topic, with the tables that get it and its first instance."""
    rows = []
    for topic in (_ANY, *_TOPICS, _OTHER):
        found = [(name, text) for name, texts in tables.items() for text in texts if topic in (_ANY, _topic_of(text))]
        names = dict.fromkeys(name for name, _ in found)
        example = ": ".join(found[0]) if found and topic != _ANY else None
        rows.append((topic, len(names), len(tables), ", ".join(names) or None, example))
    return pd.DataFrame(rows, columns=["topic", "warned", "tables", "warned_tables", "example"])


def topics(run: Run) -> pd.DataFrame:
    """Count the tables of a run that get a warning on each topic."""
    return count_topics(warnings_by_table(run, run.trials))


def warned_tables(ax: Axes, run: Run, where: Where) -> str:
    """Draw how many tables get a warning on each topic."""
    if tables := warnings_by_table(run, select(run.trials, where)):
        counts = count_topics(tables).set_index("topic")["warned"].rename(str.capitalize)
        count_bars(ax, counts.to_dict(), len(tables), f"Tables, of {len(tables)}")
    return "Bar: the tables that get such a warning at some K. A table may get several."
