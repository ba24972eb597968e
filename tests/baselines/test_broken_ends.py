"""A baseline that ends infeasible or degenerate says so, and one that is given data at its scale does not."""

import numpy as np
import pytest

from baselines.nlr import nlr
from baselines.sdp import sdp
from baselines.spectral import spectral
from core import Status
from data_prep.cifar10 import cifar10
from data_prep.mixture import mixture
from experiments.planning import config_files
from experiments.planning.user_code import LOOK
from experiments.running.scoring import misclustering

pytestmark = pytest.mark.filterwarnings("error")
EASY = mixture(n=60, n_clusters=3, d=4, gamma=3.0).features


def test_nlr_is_infeasible_where_its_penalty_is_too_weak_for_the_unit():
    with pytest.warns(UserWarning, match="miss their sum of 1"):
        assert nlr(20 * EASY, 3, max_iter=2000, random_state=0).status is Status.INFEASIBLE
    scale_free = nlr(20 * EASY, 3, scaled=True, step=0.1, penalty=3.0, tol=0, max_iter=2000, random_state=0)
    assert scale_free.status is Status.MAX_ITER


def test_an_sdp_that_is_cut_off_early_is_infeasible():
    with pytest.warns(UserWarning, match="miss their sum of 1"):
        assert sdp(EASY, 3, max_iter=2).status is Status.INFEASIBLE


def test_spectral_clustering_is_degenerate_where_its_kernel_vanishes():
    with pytest.warns(UserWarning, match=r"vanishes on \d+ of 60 rows"):
        assert spectral(5 * EASY, 3, random_state=0).status is Status.DEGENERATE
    assert spectral(5 * EASY, 3, bandwidth=None, random_state=0).status is Status.STATIONARY


def test_spectral_clustering_on_unit_rows_sees_only_their_directions():
    rng, classes = np.random.default_rng(0), np.arange(60) % 3
    X = (np.eye(3)[classes] + 0.05 * rng.standard_normal((60, 3))) * rng.lognormal(3, 2, (60, 1))
    assert misclustering(classes, spectral(X, 3, unit_rows=True, random_state=0).labels) == 0


def test_more_neighbours_join_the_pieces_of_the_graph():
    X = np.random.default_rng(0).random((60, 2)) + np.repeat([0, 3, 8], 20)[:, None]
    with pytest.warns(UserWarning, match="3 pieces"):
        spectral(X, 2, random_state=0)
    assert spectral(X, 2, n_neighbors=25, random_state=0).status is Status.STATIONARY


def test_spectral_clustering_is_degenerate_with_more_pieces_than_clusters():
    X = np.random.default_rng(0).random((60, 2)) + np.repeat([0, 10, 1000], 20)[:, None]
    with pytest.warns(UserWarning, match="3 pieces"):
        assert spectral(X, 2, random_state=0).status is Status.DEGENERATE
    assert spectral(X, 3, random_state=0).status is Status.STATIONARY


@pytest.mark.parametrize("solver", [nlr, spectral])
def test_the_rivals_of_figure_10_get_the_images_at_their_scale(solver):
    settings = config_files.load_config(["+exp=cifar10"]).solver[solver.__name__]
    settings = {key: value for key, value in settings.items() if key not in ("_target_", LOOK)}
    images = cifar10(n=300)
    assert misclustering(images.labels, solver(images.features, 5, random_state=0, **settings).labels) < 0.1
