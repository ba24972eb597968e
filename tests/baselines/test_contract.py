"""Every solver that has a YAML file goes through the same tests."""

import inspect

import numpy as np
import pytest
from hydra.utils import get_object
from omegaconf import OmegaConf

from core import Result, Status
from data_prep.mixture import mixture
from experiments.planning.user_code import LOOK, is_measurement
from tests.helpers import ROOT, same_partition

EASY = mixture(n=60, n_clusters=3, d=4, gamma=3.0)
FILES = {file.stem: file for file in ROOT.glob("conf/**/solver/*.yaml")}
TARGETS = {name: get_object(OmegaConf.load(file)[name]._target_) for name, file in FILES.items()}
# Races depend on the clock, and faiss.SuperKmeans refuses so few columns. Both have tests of their own.
NAMES = sorted(
    name
    for name, target in TARGETS.items()
    if not is_measurement(target) and target.__name__ not in ("race", "faiss_super_kmeans")
)
OPTIONAL = {"superkmeans": "superkmeans", "intelex": "sklearnex"}
OPTIONAL |= dict.fromkeys(["kmeans_constrained", "kmeans_constrained1"], "k_means_constrained")
MAY_FAIL = {"cg_default", "gradient_descent", "kmeans_plain"}  # test_methods.py shows what these do solve.
MAY_FAIL |= {"superkmeans"}  # It starts once, from rows at random.
MAY_FAIL |= {"estimator_capacities"}  # Under its random weights, the planted clusters exceed the capacity.


def configured(name):
    config = OmegaConf.merge({"rank": None, "mu": 0.1, "init": "auto"}, OmegaConf.load(FILES[name]))
    settings = OmegaConf.to_container(config[name], resolve=True)
    settings.pop(LOOK, None)
    if module := OPTIONAL.get(name):
        pytest.importorskip(module)
    solver = get_object(settings.pop("_target_"))
    if settings.get("max_iter"):
        settings["max_iter"] = min(settings["max_iter"], 20_000 if name in ("nlr", "nmf", "rtr") else 1000)
    return solver, settings


def has_callback(name):
    return name not in OPTIONAL and "callback" in inspect.signature(configured(name)[0]).parameters


@pytest.mark.parametrize("name", NAMES)
def test_recovers_an_easy_mixture_repeatably_and_keeps_its_input(name):
    solver, settings = configured(name)
    X = EASY.features.copy()
    result, again = (solver(X, 3, random_state=1, **settings) for _ in range(2))
    assert isinstance(result, Result)
    assert isinstance(result.status, Status)
    assert result.labels.shape == (60,)
    assert name in MAY_FAIL or same_partition(result.labels, EASY.labels)
    assert same_partition(result.labels, again.labels)
    np.testing.assert_array_equal(X, EASY.features)


@pytest.mark.parametrize("name", NAMES)
def test_refuses_bad_input(name):
    solver, settings = configured(name)
    with pytest.raises(ValueError, match="NaN"):
        solver(np.full((9, 2), np.nan), 2, **settings)
    with pytest.raises(ValueError, match="n_clusters=61"):
        solver(EASY.features, 61, **settings)


@pytest.mark.parametrize("name", [name for name in NAMES if has_callback(name)])
def test_traces_every_iteration_and_obeys_limits(name):
    solver, settings = configured(name)
    seen = []

    def callback(iterate):
        seen.append((iterate.iteration, len(iterate.factor), len(iterate.labels)))
        return iterate.iteration == 2

    result = solver(EASY.features, 3, random_state=0, callback=callback, **settings)
    assert seen == [(0, 60, 60), (1, 60, 60), (2, 60, 60)]
    assert (result.status, result.n_iter, result.trace.iteration) == (Status.STOPPED, 2, [0, 1, 2])
    assert solver(EASY.features, 3, random_state=0, max_time=1e-9, **settings).status is Status.MAX_TIME
