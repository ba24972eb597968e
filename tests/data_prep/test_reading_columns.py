"""Which columns are used, and which get a warning."""

import re

import numpy as np
import pandas as pd
import pytest
from sklearn.datasets import load_breast_cancer, load_digits, load_iris

from data_prep.readers import ReadOptions, read_table, select_features
from riemeans.cli import advice

N = 60
RNG = np.random.default_rng(0)
MEASURED = pd.DataFrame(RNG.normal(0, 30, (N, 3)), columns=list("abc"))


@pytest.fixture(params=["csv", "parquet"])
def choose(request, tmp_path):
    def features(frame, missing=(), **options):
        getattr(frame, f"to_{request.param}")(tmp_path / "table", index=False)
        return select_features(read_table(tmp_path / "table", ReadOptions(missing=missing)), **options)

    return features


@pytest.mark.parametrize(
    "values",
    [np.arange(N), np.arange(N)[::-1] + 1000.0, np.sort(RNG.choice(80, N, replace=False)), RNG.permutation(N)],
    ids=["counter", "falling", "gaps", "shuffled"],
)
def test_a_counter_under_any_name_is_left_out_unless_it_is_chosen(choose, values):
    features = choose(MEASURED.assign(v=values))
    assert (features.names, features.left_out) == (list("abc"), {3: "an id"})
    assert "Left out 'v' for counting the rows" in advice.notes(features)[0]
    assert choose(MEASURED.assign(v=values), columns=["a", "v"]).names == ["a", "v"]


@pytest.mark.parametrize(
    ("name", "values", "kind"),
    [
        ("TrueLabel", RNG.integers(40, size=N), "a class"),
        ("zip_code", RNG.integers(40, size=N), "a code"),
        ("sex", RNG.integers(3, size=N), "a class"),
        ("year", RNG.integers(1950, 2020, size=N), "a date"),
        ("v", RNG.integers(10**7, 10**8, size=N), "an id"),
        ("v", np.tile(np.arange(20), 3), "a counter"),
        ("v", 3 * np.arange(N), "an id"),
    ],
)
def test_a_class_or_a_code_is_used_with_a_warning(choose, name, values, kind):
    frame = MEASURED.assign(**{name: values})
    assert advice.notes(choose(frame)) == [
        f"Warning: column {name!r} looks like {kind}, not a measurement. To leave it out, pass --exclude {name}"
    ]
    assert not advice.notes(choose(frame, exclude=[name]))
    assert not advice.notes(choose(frame, columns=["a:c", name]))


def test_a_column_of_few_values_is_described_by_what_was_seen(choose):
    features = choose(MEASURED.assign(v=np.arange(N) ** 3 % 7))
    assert (features.notes, [doubt.columns for doubt in features.doubts]) == ([], [[3]])
    assert advice.notes(features) == [
        "Warning: column 'v' has only 3 whole values. If it is a code and not a measurement, pass --exclude v"
    ]


@pytest.mark.parametrize(
    "frame",
    [
        MEASURED.assign(class_size=RNG.integers(15, 60, N), days_per_year=RNG.integers(0, 60, N)),
        MEASURED.assign(age=np.sort(RNG.integers(18, 90, N)), acid=RNG.integers(90, size=N)),
        pd.DataFrame(RNG.integers(1, 6, (N, 5)), columns=list("abcde")),
        pd.DataFrame({name: RNG.permutation(N) for name in "abc"}),
        pd.DataFrame({"x": [0, 1, 2, 10, 11, 12], "y": [0, 1, 0, 9, 8, 7]}),
        load_iris(as_frame=True).data,
    ],
    ids=["names", "sorted", "ratings", "rankings", "toy", "iris"],
)
def test_measurements_are_used_without_a_word(choose, frame):
    features = choose(frame)
    assert (features.left_out, advice.notes(features)) == ({}, [])


@pytest.mark.parametrize("load", [load_iris, load_digits, load_breast_cancer])
def test_an_unnamed_class_at_the_end_of_a_public_table_is_found(tmp_path, load):
    table = np.column_stack(load(return_X_y=True))
    np.save(tmp_path / "table.npy", table)
    (note,) = advice.notes(select_features(read_table(tmp_path / "table.npy")))
    assert re.search(rf"--exclude (\d+ )?{table.shape[1]}$", note)


@pytest.mark.parametrize("fill", [-999, 9999, -1e30, float(np.float32(9.96921e36))])
def test_a_fill_value_is_named_with_the_option_that_drops_it(choose, fill):
    frame = MEASURED.copy()
    frame.loc[[3, 9], "b"] = fill
    note = advice.notes(choose(frame))[0]
    assert "in 2 cells of column 'b', looks like a fill value" in note
    features = choose(frame, missing=(re.search(r"--missing[ =](\S+)", note)[1],), drop_missing=True)
    assert features.values.tolist() == MEASURED.drop([3, 9]).to_numpy().tolist()


def test_a_vast_column_is_standardised(choose):
    frame = MEASURED.assign(b=1e200 * MEASURED.b)
    features = choose(frame, standardize=True)
    assert not advice.notes(features)
    np.testing.assert_allclose(features.values, (MEASURED - MEASURED.mean()) / MEASURED.std(ddof=0))


@pytest.mark.parametrize("gap", [False, True])
def test_whole_numbers_that_would_be_rounded_are_refused(choose, gap):
    stamps = pd.array([17 * 10**17 + step for step in (0, 1, 100)] + [None] * gap, dtype="Int64")
    frame = pd.DataFrame({"t": stamps, "x": 0.5})
    with pytest.raises(ValueError, match=r"row 2.*'t': 1700000000000000001 is a whole number beyond 2\^53"):
        choose(frame, drop_missing=True)
    assert choose(frame, exclude=["t"]).names == ["x"]
    assert choose(pd.DataFrame({"t": [2**60, 2**61]})).values.tolist() == [[2**60], [2**61]]


def test_long_lists_of_columns_are_shortened(choose):
    used, _ = choose(pd.DataFrame(RNG.random((3, 500))).add_prefix("g")).describe()
    assert used == "Columns used: g0, g1, g2, g3, g4, g5, g6, g7, g8, g9, ..., g499 (500 in all)"


def test_whole_weights_standardize_like_repeated_rows(choose):
    counts = RNG.integers(0, 4, N)
    weighted = choose(MEASURED.assign(w=counts), weights="w", standardize=True)
    repeated = choose(MEASURED.loc[MEASURED.index.repeat(counts)], standardize=True)
    np.testing.assert_allclose(np.repeat(weighted.values, counts, axis=0), repeated.values)
    assert weighted.weights.tolist() == counts.tolist()
    for weights, cause in [(counts - 1, "a weight is negative"), (0, "every weight is zero")]:
        with pytest.raises(ValueError, match=cause):
            choose(MEASURED.assign(w=weights), weights="w")


def test_numbers_among_text_are_not_passed_over_in_silence(choose):
    frame = MEASURED.assign(lead=["<0.5", "<0.5", "1.25"] * (N // 3))
    assert advice.notes(choose(frame))[0].endswith("If '<0.5' marks missing data, pass --missing '<0.5' --drop-missing")
    assert choose(frame, missing=("<0.5",), drop_missing=True).values[:, 3].tolist() == [1.25] * (N // 3)
    with pytest.raises(ValueError, match=re.escape("'n.k.' is not a finite number")):
        choose(MEASURED.assign(profit=["(42)", "7", "n.k.", "(3)", "8"] * (N // 5)))


@pytest.mark.parametrize(("cell", "warns"), [("{:.1f} cm", True), ("{:.0f}mg/dl", True), ("{:.0f} Main Street", False)])
def test_numbers_with_a_unit_are_not_passed_over_in_silence(choose, cell, warns):
    features = choose(MEASURED.assign(d=MEASURED["a"].map(cell.format)))
    assert features.used == [0, 1, 2]
    assert any("numbers with a unit" in note for note in advice.notes(features)) == warns
