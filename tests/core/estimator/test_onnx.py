"""The manual's export to ONNX, against the nearest centres by direct differences."""

import re

import numpy as np
import pytest

from core import RiemannianKMeans
from tests.helpers import ROOT

pytest.importorskip("skl2onnx")
pytest.importorskip("onnxruntime")

STOPS = np.array([48.85, 2.35]) + 0.02 * np.random.default_rng(0).standard_normal((600, 2))  # Degrees, in one town.


def exported_labels(model, X):
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / "docs/library.md").read_text(), re.DOTALL)
    names = {"RiemannianKMeans": RiemannianKMeans, "pipeline": model, "X": X}
    exec(next(block for block in blocks if "skl2onnx" in block), names)
    return names["labels"]


@pytest.mark.parametrize("size_max", [None, 75])
@pytest.mark.parametrize("rows", [STOPS.astype("f4"), STOPS, 1e9 + STOPS * 1e3, (STOPS * 1e4).astype(np.int64)])
def test_the_labels_are_right_far_from_the_origin_and_with_offsets(rows, size_max):
    model = RiemannianKMeans(8, size_max=size_max, tol=1, effort=0, random_state=0).fit(rows)
    distances = np.square(rows.astype(np.float64)[:, None] - model.cluster_centers_).sum(axis=2)
    scores, labels = distances + model.offsets_, exported_labels(model, rows)
    np.testing.assert_allclose(scores[np.arange(600), labels], scores.min(axis=1), atol=1e-9 * distances.mean(), rtol=0)
    assert (labels != distances.argmin(axis=1)).any() == bool(size_max)  # The offsets matter.


def test_a_kernel_is_refused():
    model = RiemannianKMeans(2, kernel="rbf", n_components=2, tol=1, effort=0, random_state=0).fit(STOPS)
    with pytest.raises(ValueError, match="Only the linear kernel"):
        exported_labels(model, STOPS)
