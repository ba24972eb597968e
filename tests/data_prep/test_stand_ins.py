"""Data is the paper's only if the whole selection is."""

from pathlib import Path

import numpy as np
import pytest

from data_prep import cifar10, cytof
from tests.helpers import made_up_cells


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({}, None),
        ({"populations": [9, 8, 7, 2], "transformed": False}, None),
        ({"n": 40}, "40 CyTOF cells"),
        ({"individual": 2}, "of individual 2"),
        ({"populations": [2, 3, 7, 8]}, "in populations 2, 3, 7, 8"),
        ({"transformed": True}, "raw counts"),
    ],
)
def test_cytof(tmp_path, monkeypatch, change, words):
    cells = made_up_cells()
    cells.to_csv(tmp_path / "cells.csv", index=False)
    monkeypatch.setattr(cytof, "_FULL_ROWS", len(cells))
    monkeypatch.setattr(cytof, "PAPER_DRAW", 50)
    stand_in = cytof.cytof(path=tmp_path / "cells.csv", **{"n": 50} | change).stand_in
    assert words in stand_in if words else stand_in == ""


@pytest.mark.parametrize(
    ("shape", "classes", "n", "is_papers"),
    [
        ((25_000, 50), slice(5), 1000, True),
        ((25_000, 50), slice(5), 500, False),
        ((25_000, 10), slice(5), 1000, False),
        ((25_000, 50), slice(5, 10), 1000, False),
        ((15_000, 50), slice(3), 1000, False),
    ],
)
def test_cifar10_selection(tmp_path, shape, classes, n, is_papers):
    arrays = {"features": np.zeros(shape, np.int8), "labels": np.arange(shape[0]) % 5}
    np.savez(tmp_path / "a.npz", format_version=1, classes=cifar10.CLASS_NAMES[classes], stand_in="", **arrays)
    assert (cifar10.cifar10(path=tmp_path / "a.npz", n=n).stand_in == "") == is_papers


def test_cifar10_model():
    assert cifar10.other_model(cifar10.PAPER_BACKBONE, None, 25_000) == ""
    assert "local weights" in cifar10.other_model(cifar10.PAPER_BACKBONE, Path("any.pth"), 25_000)
    assert "dino" in cifar10.other_model("vit_base_patch16_224.dino", None, 25_000)
