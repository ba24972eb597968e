"""What the releases pickled. Each file in `released` was written by the commit or in the format that it names."""

import pickle
from pathlib import Path

import numpy as np
import pytest
import sklearn
from sklearn.datasets import load_iris

import core
from core import RiemannianKMeans

IRIS = load_iris().data


def load(name):
    return pickle.loads((Path(__file__).parent / "released" / f"{name}.pickle").read_bytes())


@pytest.mark.parametrize("release", ["1b19f44", "b0d0f75", "bf0ef56", "0e256ef"])
def test_results_and_certificates_load_whole(release):
    stored = load(release)
    result, proof = stored["result"], stored["certificate"]
    assert (type(result), type(proof), stored["warning"]) == (core.Result, core.Certificate, core.NoPartitionWarning)
    assert (result.objective, len(result.trace), proof.cost, proof.lower_bound, proof.optimal) == stored["figures"]
    assert (result.labels.tolist(), result.converged, proof.better_labels) == (stored["labels"], True, None)
    assert result.n_escapes >= 0
    assert all(function is getattr(core, function.__name__) for function in stored["functions"])


@pytest.mark.parametrize("release", ["b0d0f75", "bf0ef56", "0e256ef"])
def test_estimators_and_choices_of_formats_2_and_3_load_whole(release):
    stored = load(release)
    np.testing.assert_array_equal(stored.get("by_pieces", stored["model"]).predict(IRIS), stored["predicted"])
    np.testing.assert_array_equal(stored["model"].predict(IRIS), stored["predicted"])
    assert stored["shifted"].predict(np.array([[40], [60]]) + 17 * 10**17).tolist() == [0, 1]
    assert stored["choice"].table["n_clusters"] == [2, 3]
    assert len(stored["choice"].best.labels) == 30


def test_an_estimator_of_format_3_keeps_its_limits_and_offsets():
    stored = load("0e256ef")
    np.testing.assert_array_equal(stored["limited"].predict(IRIS), stored["predicted_within"])
    assert stored["limited"].offsets_.any() and stored["limited"].size_max == 10
    assert (stored["limited"].bound_converged_, stored["certificate"].converged) == (False, False)


def test_estimators_pickled_in_format_1_load_and_predict_the_same():
    stored = load("estimators_format_1")
    for model, labels, distances in stored["fitted"]:
        np.testing.assert_array_equal(model.predict(IRIS), labels)
        np.testing.assert_allclose(model.transform(IRIS), distances, rtol=1e-9)
        assert model.prices_ is None
        np.testing.assert_array_equal(pickle.loads(pickle.dumps(model)).predict(IRIS), labels)
    assert sklearn.clone(stored["unfitted"]).fit(IRIS).certified_


def test_a_pickle_from_a_newer_release_is_refused():
    with pytest.raises(ValueError, match="format 99, by a newer"):
        RiemannianKMeans().__setstate__({"_format_version": 99})
