"""Sources that are not what they declare, or that cannot be read by two threads at once."""

import time

import numpy as np
import pandas as pd
import pytest

from core import RiemannianKMeans, certify
from core.rows import source
from tests.helpers import direct_cost

ROWS = (0.1 * np.random.default_rng(0).standard_normal((6000, 5)) + 8 * (np.arange(6000) % 3)[:, None]).round(
    3
) + 101325


@pytest.fixture(autouse=True)
def small_pieces(monkeypatch):
    monkeypatch.setattr(source, "MOST_HELD", 0)
    monkeypatch.setattr(source, "_MOST_PIECE_ROWS", 1000)


class Packed:
    """It declares one type and returns another, and counts the readers that it has at once."""

    def __init__(self, rows, declared="int16"):
        self.rows, self.shape, self.dtype = rows, rows.shape, np.dtype(declared)
        self.readers = self.most_readers = 0

    def __getitem__(self, run):
        self.readers += 1
        time.sleep(0.001)
        self.most_readers = max(self.most_readers, self.readers)
        self.readers -= 1
        return self.rows[run]


def assert_true_of_the_rows(X, rows):
    model = RiemannianKMeans(3, random_state=0).fit(X)
    cost = direct_cost(rows, model.labels_)
    assert model.lower_bound_ <= cost == pytest.approx(model.inertia_, rel=1e-9)
    assert certify(X, model.labels_).cost == pytest.approx(cost, rel=1e-9)


@pytest.mark.parametrize("declared", ["int16", "float32"])
def test_the_type_that_is_returned_decides_the_precision(declared):
    assert_true_of_the_rows(Packed(ROWS, declared), ROWS)


def test_dask_chunks_of_another_type_than_declared_keep_their_digits():
    chunked = pytest.importorskip("dask.array").from_array(ROWS, chunks=(1000, 5))
    assert_true_of_the_rows(chunked.map_blocks(np.copy, meta=np.empty((0, 0), np.float32)), ROWS)


def test_returned_values_that_doubles_may_not_hold_are_refused():
    with pytest.raises(ValueError, match="float64 may not hold"):
        RiemannianKMeans(3).fit(Packed(ROWS.astype(object)))


def test_an_unknown_source_has_one_reader_at_a_time():
    stored = Packed(ROWS)
    RiemannianKMeans(3, tol=1, effort=0).fit(stored)
    assert stored.most_readers == 1


def test_a_packed_netcdf_variable(tmp_path):
    with pytest.importorskip("netCDF4").Dataset(tmp_path / "rows.nc", "w") as file:
        names = [file.createDimension(name, size).name for name, size in zip("nd", ROWS.shape, strict=True)]
        variable = file.createVariable("pressure", "i2", names, zlib=True)
        variable.scale_factor, variable.add_offset = 0.001, 101325.0
        variable[:] = ROWS
        assert_true_of_the_rows(variable, np.asarray(variable[:]))


@pytest.mark.parametrize("selection", ["drop", "brackets", "columns"])
def test_some_columns_of_a_dask_frame_in_parquet(selection, tmp_path):
    dd, names = pytest.importorskip("dask.dataframe"), list("abcde")
    others = {f"id{j}": np.arange(len(ROWS)) + j for j in range(12)}  # So that Dask fuses partitions without them.
    dd.from_pandas(pd.DataFrame(ROWS, columns=names).assign(**others), npartitions=6).to_parquet(tmp_path)
    frame = dd.read_parquet(tmp_path, columns=names if selection == "columns" else None)
    assert_true_of_the_rows(frame.drop(columns=list(others)) if selection == "drop" else frame[names], ROWS)
