"""What is computed from stored runs: ratios, and the format itself."""

import json
import re
import shutil
from copy import deepcopy

import pandas as pd
import pytest

from experiments.reporting.plots.figure import compose
from experiments.reporting.summaries import speed
from experiments.storing.tables import FORMAT_VERSION, Run, read_run
from tests.helpers import ROOT

RESULTS = ROOT / "results"
FORMAT_1 = ROOT / "tests/experiments/format_1"


def test_the_manual_defines_every_column(runs):
    defined = set(re.findall(r"`([^`]+)`", (ROOT / "docs/formats.md").read_text()))
    columns = {column for run in runs.values() for table in run.tables.values() for column in table}
    defined |= {column for run in runs.values() for column in run.config["exp"].get("columns", {})}
    assert {column for column in columns - defined if not re.fullmatch(r"u\d+|(data|solver)\..*", column)} == set()


def test_the_clock_needs_feasibility_and_the_best_value():
    trials = pd.DataFrame(
        {
            "trial": list("abc"),
            "solver": ["simplex", "nlr", "nlr_tuned"],
            "explained": [100, 99, 105],
            "infeasibility": [0, 0, 1],
        }
    ).assign(cost=1.0, misclustering=0.0, data_digest="same", rank=5, seconds=9.0)
    traces = pd.DataFrame(
        [
            ("a", 1, 99.9, 0),
            ("a", 2, 100, 1e-3),
            ("a", 3, 99.995, 0),
            ("a", 4, 100, 0),
            ("b", 1, 99, 0),
            ("c", 1, 105, 1),
        ],
        columns=["trial", "seconds", "explained", "infeasibility"],
    )
    assert speed.clocks(Run({"trials": trials, "traces": traces}, {}, {}))["clock"].fillna(-1).tolist() == [3, -1, -1]


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_a_run_stored_in_any_format_opens_whole(version):
    folder = FORMAT_1.with_name(f"format_{version}")
    run = read_run(folder)
    assert (run.provenance["format_version"], run.n_missing) == (version, 0)
    for name in ("trials", "traces"):
        header, *rows = (folder / f"{name}.csv").read_text().splitlines()
        assert (list(run.tables[name]), len(run.tables[name])) == (header.split(","), len(rows))
    assert all(ax.has_data() for ax in compose(run).axes)


def test_a_newer_format_is_refused(tmp_path):
    shutil.copytree(FORMAT_1, tmp_path / "run")
    (tmp_path / "run/provenance.json").write_text(json.dumps({"format_version": FORMAT_VERSION + 1}))
    with pytest.raises(ValueError, match="newer riemeans"):
        read_run(tmp_path / "run")


def test_the_released_figure_of_speed_still_draws(runs):
    run = deepcopy(runs["speed"])
    run.config["exp"]["figure"] = {"panels": [{"kind": "targets"}]}
    assert compose(run).axes[0].has_data()
