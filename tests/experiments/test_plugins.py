"""A user's own solvers, data and panels."""

import numpy as np
import pytest
from sklearn.cluster import AgglomerativeClustering

from data_prep.mixture import mixture
from experiments import clear_cache, redraw
from experiments.planning.draws import draws
from experiments.running.scoring import kmeans_cost
from experiments.storing.tables import read_run
from tests.helpers import write_plugin_example

OWN = "results/toy/runs/*/trials.csv"
MODULE = """
import numpy as np
import pandas as pd
from sklearn.cluster import AgglomerativeClustering

X = np.arange(24.0).reshape(12, 2) ** 2


def agglomerate(X, n_clusters, **settings):
    return AgglomerativeClustering(n_clusters, **settings).fit_predict(X)


def table():
    return pd.DataFrame(X)


def pair(seed):
    return (X + seed).tolist(), list("ab") * 6


def unseeded(seed):
    return np.random.default_rng().random((12, 2))


def returns(what):
    return {"vector": X[0], "gaps": X * np.nan, "short": (X, [0, 1]), "words": "text"}[what]


def broken(*arguments):
    return open("absent.txt")


def panel(ax, run, where):
    ax.plot(run.trials["cost"])
"""
SPARSE = """
from scipy import sparse


def eye():
    return sparse.eye_array(6, dtype="float32")


def strict(X, n_clusters):
    assert (X.format, X.dtype) == ("csr", "float32")
    return [0, 0, 0, 1, 1, 1]
"""
BROKEN_LINE = "(own_code.py, line 29)"


@pytest.fixture(autouse=True)
def own_code(lab):
    lab.write("own/own_code.py", MODULE)
    lab.write("own/data/own.yaml", "_target_: own_code.table")


def test_the_manuals_example(lab, command):
    command(*write_plugin_example(lab.folder))
    table = lab.table("results/linkage/trials.csv")
    assert set(table["solver"]) == {"ward", "lloyd", "simplex"}
    assert set(table.query("solver == 'lloyd'")["status"]) == {"stationary"}
    assert lab.table("results/linkage/traces.csv").query("solver == 'lloyd'")["iteration"].max() > 2
    assert table.query("`data.gamma` == 1.5 and solver != 'lloyd'")["misclustering"].max() < 0.02


@pytest.mark.parametrize("target", ["sklearn.cluster.AgglomerativeClustering", "own_code.agglomerate"])
def test_a_class_and_a_function_of_any_settings_get_theirs_and_no_others(lab, command, target):
    lab.write("own/solver/single.yaml", f"single: {{_target_: {target}, linkage: single}}")
    command("+exp=toy", "solver=single", "repeats=1", "data.gamma=0.1")
    X = mixture(n=30, gamma=0.1).features
    expected = kmeans_cost(X, AgglomerativeClustering(4, linkage="single").fit_predict(X))
    assert lab.table(OWN)["cost"].item() == pytest.approx(expected)


@pytest.mark.slow
def test_a_class_is_seeded_is_told_k_and_reports_its_cap(lab, command):
    lab.write("own/solver/em.yaml", "em: {_target_: sklearn.mixture.GaussianMixture, max_iter: 1, init_params: random}")
    costs = []
    for _ in range(2):
        assert "em in 2 of 2" in command("+exp=toy", "solver=em", "repeats=2", "force=true")
        costs.append(lab.table(OWN)["cost"].tolist())
    assert costs[0] == costs[1]
    assert costs[0][0] < kmeans_cost(mixture(n=30).features, np.zeros(30))


@pytest.mark.parametrize(("function", "extra"), [("table", ["n_clusters=2"]), ("pair", [])])
def test_a_data_function_may_return_x_or_x_and_y(lab, command, function, extra):
    command("+exp=toy", "solver=kmeans1", "data=own", "~data.n", f"data._target_=own_code.{function}", *extra)
    table = lab.table(OWN)
    assert set(zip(table["dataset"], table["n_samples"], table["n_clusters"], strict=True)) == {(function, 12, 2)}
    assert table["misclustering"].notna().all() == (function == "pair")


def test_a_generator_of_scikit_learn_is_seeded():
    digests = [draws({"_target_": "sklearn.datasets.make_blobs"}, seed)[0][1].digest for seed in (0, 1, 0)]
    assert digests[0] == digests[2] != digests[1]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("data._target_=own_code.returns +data.what=vector", "its shape is (2,)"),
        ("data._target_=own_code.returns +data.what=gaps", "NaN"),
        ("data._target_=own_code.returns +data.what=short", "a class for each of the 12 rows"),
        ("data._target_=own_code.returns +data.what=words", "must return X, (X, y)"),
        ("data._target_=own_code.unseeded", "from its argument `seed`"),
        ("data._target_=own_code.broken", f"'absent.txt' {BROKEN_LINE}"),
    ],
)
def test_bad_data_is_refused_by_cause(command, arguments, cause):
    printed = command(
        "+exp=toy",
        "solver=kmeans1",
        "n_clusters=2",
        "data=own",
        "~data.n",
        *arguments.split(),
        code=cause.startswith("from") or 2,
    )
    assert cause in printed


@pytest.mark.parametrize("line", ["def toy(:", "import nonesuch", "1 / 0"])
def test_a_module_that_cannot_be_imported_shows_its_line(lab, command, line):
    lab.write("own/toy_rule.py", f"OFFSET = 0\n{line}\n")
    assert "(toy_rule.py, line 2)" in command("+exp=toy", code=2)


@pytest.mark.slow
@pytest.mark.parametrize("use", ["exp.summary=own_code.broken", "exp.figure.panels=[{kind:own_code.broken}]"])
def test_a_summary_or_panel_that_fails_shows_its_line_and_spares_the_tables(lab, command, use):
    assert BROKEN_LINE in command("+exp=toy", "repeats=1", use, code=1)
    assert len(lab.table(OWN)) == 2


@pytest.mark.slow
def test_any_stored_run_is_redrawn_by_its_path(lab, command):
    command("+exp=toy", "repeats=1", "exp.figure.panels=[{kind:own_code.panel}]")
    (file,) = lab.folder.glob(OWN)
    assert redraw.main([str(file.parent), "--config-dir", "own"]) == 0
    assert (lab.folder / "figures/runs/toy" / file.parent.name / "toy.png").exists()
    file.parent.rename("moved")
    assert redraw.main(["moved/trials.csv"]) == 0
    assert (lab.folder / "moved/toy.pdf").exists()
    assert redraw.main(["own"]) == 1


@pytest.mark.slow
def test_clearing_the_cache_keeps_the_tables(lab, command):
    command("+exp=toy", "repeats=1")
    assert "0 trials to run" in command("+exp=toy", "repeats=1")
    assert clear_cache.main([]) == 0
    assert len(lab.table(OWN)) == 2
    assert "2 trials to run" in command("+exp=toy", "repeats=1")


def test_the_stored_config_spells_out_the_defaults_that_a_label_tells_of(lab, command):
    lab.write("own/solver/bare.yaml", "bare: {_target_: core.solve}")
    command("+exp=toy", "solver=bare", "repeats=1", "reference=true")
    stored = read_run(lab.folder / "results/toy").config["solver"]["bare"]
    assert (stored["method"], stored["init"]) == ("simplex", "auto")


def test_a_solver_gets_sparse_float32_data_as_it_is(lab, command):
    lab.write("own/counts.py", SPARSE)
    lab.write("own/solver/strict.yaml", "strict: {_target_: counts.strict}")
    command("+exp=toy", "solver=strict", "repeats=1", "n_clusters=2", "data=own", "~data.n", "data._target_=counts.eye")
    assert lab.table(OWN)["cost"].item() == pytest.approx(4)


def test_a_solver_without_its_package_is_skipped_unless_it_is_asked_for(lab, command):
    plain = ["+exp=toy", "repeats=1", "reference=true"]
    command(*plain)
    printed = command(*plain, "+exp.needs.toy=nonesuch")
    assert "Skipped the solver toy: nonesuch is not installed" in printed
    assert (lab.table(OWN)["solver"].tolist(), len(lab.table())) == (["kmeans1"], 2)
    assert "toy needs nonesuch" in command(*plain, "+exp.needs.toy=nonesuch", "solver=toy", code=2)


@pytest.mark.slow
def test_a_users_data_keeps_its_own_size_in_every_experiment(lab, command):
    lab.write("own/data/small.yaml", "{_target_: data_prep.standard.blobs, n: 44, d: 2, n_clusters: 2, spread: 1.0}")
    for name, extra, n_rows in [("toy", [], 44), ("nlr_vs_newton", [], 44), ("imbalance", ["data.n=50"], 50)]:
        command(
            f"+exp={name}", "data=small", "solver=kmeans1", "repeats=1", *extra, *["~exp.parts.noisy"] * bool(extra)
        )
        assert set(lab.table(f"results/{name}/runs/*/trials.csv")["n_samples"]) == {n_rows}
    command("+exp=toy", "data=mixture", "solver=kmeans1", "repeats=1", "out=usual")
    assert set(lab.table("usual/results/toy/runs/*/trials.csv")["n_samples"]) == {30}
