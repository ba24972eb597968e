"""What a figure says. How it looks is checked by eye."""

import re
from copy import deepcopy

import numpy as np
import pytest
from scipy.spatial.distance import pdist

from core import Result, Status
from data_prep.mixture import mixture, recovery_threshold
from experiments.paper.measures import points_apart
from experiments.planning import config_files
from experiments.reporting.plots.figure import compose
from experiments.reporting.plots.sheets import sheets_of
from experiments.reporting.plots.style import look, quantity_of
from experiments.reporting.verdicts import all_claims, judge
from experiments.running.trial import Solved
from experiments.storing.tables import Run, select
from tests.experiments.edits import changed
from tests.helpers import ROOT


def texts(run):
    """Of the first of the paper's figures that the run draws."""
    return [text.get_text() for ax in compose(run, sheets_of(run)[0].layout).axes for text in ax.texts]


def test_a_method_has_one_colour_and_shares_it_with_none(runs):
    solvers = [file.stem for file in config_files.CONFIG_FOLDER.rglob("solver/*.yaml") if "colour" in file.read_text()]
    config = {"solver": {name: {} for name in [*solvers, "mine", "yours"]}, "exp": {}}
    run = Run({}, config, {"command": ""})
    assert len({look(solver, run).colour.upper() for solver in run.config["solver"]}) == len(solvers) + 2
    assert all(
        look(name, run).colour == look(name).colour
        for run in runs.values()
        for name in set(run.trials["solver"])
        if name in solvers
    )


@pytest.mark.parametrize(
    ("solver", "override", "label"),
    [
        ("nlr", "solver.nlr.step=1e-5", "NLR, other settings"),
        ("nlr", "solver.nlr_tuned.step=1", "NLR, published"),
        ("product", "solver.product.kappa_plus=2", "Newton, product, other settings"),
        ("product", "init=spectral", "Newton, product, other settings"),
        ("product", "data.n=7", "Newton, product (paper)"),
    ],
)
def test_a_solver_with_an_override_is_not_credited_to_its_authors(runs, solver, override, label):
    run = runs["nlr_vs_newton"]
    other = Run(run.tables, run.config, run.provenance | {"command": f"{run.provenance['command']} {override}"})
    assert look(solver, other).label == label


@pytest.mark.parametrize(
    "name", ["hyperparameters", "rtr_vs_newton", "global_optimality", "nlr_vs_newton", "convergence"]
)
def test_a_figure_about_newtons_method_has_no_escape(runs, name):
    assert "no escape" in look("simplex", runs[name]).label


def test_each_of_the_papers_figures_is_stored_and_shows_the_papers_methods_alone(runs):
    sheets = [(run, sheet) for run in runs.values() for sheet in sheets_of(run) if sheet.number]
    assert sorted(sheet.number for _, sheet in sheets) == list(range(1, 20))
    papers = {"product", "nlr", "spectral", "nmf", "kmeans1", "carson", "iamanpg", "rtr"}
    for run, sheet in sheets:
        assert sheet.caption and sheet.width <= 6.5
        assert all((ROOT / "figures" / f"{sheet.file('')}.{ending}").is_file() for ending in ("png", "pdf"))
        for panel in sheet.layout["panels"]:
            drawn = set(select(run.trials, panel["where"])["solver"])
            assert drawn and (drawn <= papers or panel.get("colour") == "class"), sheet.number


def test_a_figure_says_what_is_missing_and_what_stands_in(runs):
    run = runs["iamanpg"]
    note = compose(
        changed(run, cost=lambda rows: rows["cost"].mask(rows.index < 3), stand_in="invented")
    ).get_supxlabel()
    assert f"3 of {len(run.trials)} trials are missing" in note
    assert "Stand-in data: invented" in note


def note_of(run, layout=None):
    return compose(run, layout).get_supxlabel().replace("\n", " ")


def test_a_solver_without_a_panels_quantity_is_named(runs):
    where = {"part": ["tiny", "dense"], "solver": ["product", "nlr_tuned", "sdp"]}
    layout = {"panels": [{"kind": "trace", "y": "loss_gap", "where": where}]}
    assert "do not record a panel's quantity: NLR, tuned; SDP by SCS." in note_of(runs["speed"], layout)
    layout["panels"][0] |= {"kind": "spread", "y": "cost"}
    assert "Left out" not in note_of(runs["speed"], layout)


def test_a_solver_of_the_users_choice_is_named_where_the_papers_figure_omits_it(runs):
    run = runs["nlr_vs_newton"]
    figure_3 = sheets_of(run)[0].layout
    assert "Left out" not in note_of(run, figure_3)
    own = changed(run, solver=lambda rows: rows["solver"].replace("kmeans10", "mine"))
    assert "Left out, since the figure does not list them: mine." in note_of(own, figure_3)
    chosen = Run(
        run.tables, run.config, run.provenance | {"command": "run +exp=nlr_vs_newton 'solver=[nlr,nlr_tuned]'"}
    )
    assert "NLR, tuned" in note_of(chosen, figure_3).partition("does not list them")[2]


def test_a_solvers_config_gives_its_look():
    config = {"solver": {"mine": {"_look_": {"label": "Mine", "colour": "red"}}, "typo": {"_look_": {"color": "red"}}}}
    run = Run({}, config, {})
    assert look("mine", run)[:2] == ("Mine", "red")
    with pytest.raises(ValueError, match="no key 'color'"):
        look("typo", run)


def test_a_figure_says_which_trials_were_capped(runs):
    run = changed(runs["iamanpg"], status=lambda rows: np.where(rows["seed"] < 2, "max_iter", "converged"))
    assert "I-AManPG (rebuilt) in 4 of 150" in compose(run).get_supxlabel().replace("\n", " ")


def test_a_stand_in_is_named_only_where_it_is_drawn(runs):
    run = deepcopy(runs["convergence"])
    assert "Stand-in" in compose(run).get_supxlabel()
    run.config["exp"]["figure"]["panels"] = [{"kind": "spread", "y": "cost", "where": {"part": "threshold"}}]
    assert "Stand-in" not in compose(run).get_supxlabel()


@pytest.mark.slow
def test_every_reference_figure_explains_its_marks_and_shows_no_config_key(runs):
    for name, sheet in [(name, sheet) for name, run in runs.items() for sheet in sheets_of(run)]:
        figure = compose(runs[name], sheet.layout)
        assert len([ax for ax in figure.axes if ax.get_label() != "<colorbar>"]) <= 12, name
        assert all(ax.has_data() for ax in figure.axes), name
        assert re.match(r"(?!Stand-in|Stopped)\S", figure.get_supxlabel()), name
        labels = [label for ax in figure.axes for label in (ax.get_xlabel(), ax.get_ylabel(), ax.get_title())]
        labels += [text.get_text() for legend in figure.legends for text in legend.texts]
        assert not [label for label in labels if re.search(r"[a-z][_.][a-z]", label)], name


@pytest.mark.parametrize(
    ("name", "claim", "pattern"),
    [
        ("nlr_vs_newton", "A step's time grows as n", "slope {}"),
        ("scaling", "A step's time grows as d", "slope {}"),
        ("scaling", "A step's time grows as r³", "slope {}"),
        ("carson", "Error of Carson et al. on CyTOF", "{}%"),
    ],
)
def test_a_figure_shows_the_number_of_its_claim(runs, name, claim, pattern):
    ours = judge([each for each in all_claims() if each.name == claim], runs)["ours"].item()
    assert pattern.format(*re.findall(r"[\d.]+", ours)) in texts(runs[name])


@pytest.mark.parametrize(
    ("settings", "grid", "marks"),
    [
        ({"init": "auto"}, {}, "(PCA start, no escape)"),
        ({"init": "random", "escape": True}, {}, "(random start, with escape)"),
        ({"init": "auto", "escape": False}, {"init": ["random", "spectral"]}, "(no escape)"),
    ],
)
def test_the_label_of_simplex_follows_the_stored_config(settings, grid, marks):
    config = {"solver": {"simplex": {"_target_": "core.solve", **settings}}, "exp": {"parts": {"main": {"grid": grid}}}}
    assert look("simplex", Run({}, config, {"swept": []})).label == f"Newton, simplex {marks}"


def test_an_experiment_names_its_own_methods_and_axes():
    figure = {"methods": {"mine": {"label": "Mine"}}, "axes": {"data.width": {"label": "Width w", "scale": "log"}}}
    run = Run({}, {"exp": {"figure": figure}}, {})
    assert (look("mine", run).label, quantity_of("data.width", run)[:2]) == ("Mine", ("Width w", "log"))


def test_four_equidistant_classes_are_seen_as_a_square():
    data = mixture(n=400, gamma=50)
    table = points_apart(Solved(data, Result(labels=data.labels, status=Status.STATIONARY), True, None))["points"]
    places = np.column_stack([table["x_apart"], table["y_apart"]])
    nearest = pdist([places[data.labels == label].mean(axis=0) for label in range(4)]).min()
    assert nearest == pytest.approx(np.sqrt(50 * recovery_threshold(400, 4, 10) / 2), rel=0.03)


def test_a_figure_names_the_overrides_that_its_titles_know_nothing_of(runs):
    run = runs["hyperparameters"]
    command = "python -m experiments.run +exp=hyperparameters mu=0.3 force=true"
    other = Run(run.tables, run.config | {"reference": False}, run.provenance | {"command": command})
    assert "Run with mu=0.3." in compose(other).get_supxlabel()
