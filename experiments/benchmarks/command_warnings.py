"""Collects the warnings that the `riemeans` command gives for a table."""

import io
import json
import tempfile
from contextlib import redirect_stdout
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from data_prep.clean_tables import bundled_frame
from experiments.benchmarks.measuring import Measured, one_cluster, without_warm_up
from experiments.running.trial import Solved
from riemeans.cli.main import main as command


@dataclass(frozen=True, kw_only=True)
class Warned(Measured):
    """Holds a clustering and the warnings that came with it."""

    warnings: list[str]


@without_warm_up
def run_command(X: np.ndarray, n_clusters: int, *, effort: float, tol: float, header_of: str | None = None) -> Warned:
    """Run the command on X as a CSV file. A refusal counts as a warning.

    The columns are named as in scikit-learn's table `header_of`, or else x0, x1 and so on.
    """
    table = pd.DataFrame(X).add_prefix("x")
    if header_of is not None:
        table.columns = bundled_frame(header_of).columns
    with tempfile.TemporaryDirectory() as folder, redirect_stdout(io.StringIO()) as printed:
        file, labels_file = Path(folder) / "table.csv", Path(folder) / "labels.csv"
        table.to_csv(file, index=False)
        options = [file, "-k", n_clusters, "--effort", effort, "--tol", tol, "--json", "-o", labels_file]
        is_refused = command([str(option) for option in options]) != 0
        labels = one_cluster(X) if is_refused else pd.read_csv(labels_file)["cluster"].to_numpy()
    notes = ["Warning: refused"] if is_refused else json.loads(printed.getvalue())["notes"]
    warnings = [note for note in notes if note.startswith("Warning")]
    return Warned(labels=labels, warnings=warnings, extras={"n_warnings": len(warnings)})


def warnings_given(solved: Solved) -> dict[str, Any]:
    """Store the text of each warning in warnings.csv. A solver other than the command gives none."""
    return {"warnings": {"warning": solved.result.warnings}} if isinstance(solved.result, Warned) else {}
