"""scikit-learn's installed tests of `KMeans`, with our estimator in its place."""

import os
import re
import subprocess
import sys

import pytest

from tests.helpers import ROOT

PLUGIN = """
import pytest
import sklearn.cluster
from core import RiemannianKMeans

sklearn.cluster.KMeans = type("KMeans", (RiemannianKMeans,), {"__module__": "core.estimator.kmeans"})


# These fit 5,000 rows without clusters 26 times, and nothing that they assert depends on the effort.
@pytest.fixture(autouse=True)
def less_effort_on_noise(request, monkeypatch):
    if request.node.originalname in ("test_kmeans_elkan_results", "test_kmeans_convergence"):
        monkeypatch.setitem(RiemannianKMeans.__init__.__kwdefaults__, "effort", 0.05)
"""

# Each test that fails, with its reason and with what its failure must show, so that no other fault hides behind it.
FAILURES = {
    "test_kmeans_init_auto_with_initial_centroids": ("a private attribute", "_n_init"),
    "test_n_init_auto": ("a private attribute", "_n_init"),
    "test_sample_weight_init": ("a private attribute", "_init_centroids"),
    "test_sample_weight_zero": ("a private attribute", "_init_centroids"),
    "test_kmeans_verbose": ("wording: no line of its log matches", "assert None"),
    "test_warning_n_init_precomputed_centers": ("wording", "Regex|DID NOT WARN"),
    "test_kmeans_warns_less_centers_than_unique_points": ("wording", "Regex|DID NOT WARN"),
    "test_relocating_with_duplicates": ("wording", "Regex|DID NOT WARN"),
    "test_wrong_params": ("wording", "Regex pattern did not match"),
    "test_float_precision": ("the output's dtype", "float64.*float32"),
    "test_kmeans_results": ("Lloyd's exact iterates: their number", "assert 1 == 2"),
    "test_kmeans_relocated_clusters": ("Lloyd's exact iterates: their number", "assert 1 == 3"),
    "test_k_means_1_iteration": ("Lloyd's exact iterates: the first", "AssertionError"),
    "test_score_max_iter": ("Lloyd's exact iterates: the first must be worse than the tenth", r"assert (\S+) > \1"),
}


@pytest.mark.slow
def test_only_the_listed_cases_fail_and_for_their_reasons(tmp_path):
    (tmp_path / "stand_in.py").write_text(PLUGIN)
    command = [sys.executable, "-m", "pytest", "-p", "stand_in", "-p", "no:cacheprovider"]
    command += ["--pyargs", "sklearn.cluster.tests.test_k_means", "-k", "not minibatch", "-q", "--tb=no", "-rf"]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(tmp_path), str(ROOT)]), "COLUMNS": "500"}
    output = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, check=False).stdout
    failures = re.findall(r"^FAILED \S*::(\w+)(?:\[.*?\])? - (.*)$", output, re.MULTILINE)
    assert {name for name, _ in failures} == set(FAILURES), output[-6000:]
    assert [(name, text) for name, text in failures if not re.search(FAILURES[name][1], text)] == []
    assert int(re.search(r"(\d+) passed", output)[1]) > 2 * len(failures)
