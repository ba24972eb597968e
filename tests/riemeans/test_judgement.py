"""Warnings about the result and about odd rows, and the options that they name."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.datasets import load_digits, load_iris

from data_prep.readers.selection.totals import find_totals

CASES = Path(__file__).parent / "cases"


def warnings_of(record):
    return [note for note in record["notes"] if note.startswith("Warning")]


@pytest.mark.parametrize(
    ("name", "words", "mend"),
    [
        ("fill-200.csv", "rows 4, 12, 26, 34, 48, 59", "--missing=-200 --drop-missing"),
        ("two-big-columns.csv", "'income', 'output' hold 100% of the variance", "--standardize"),
        ("total-other-word.csv", "row 16 (Insgesamt) is the sum of the others", "--exclude-rows 16"),
        ("subtotals.csv", "rows 6 (N total), 12 (S total), 18 (W total) are each the sum", "--exclude-rows 6 12 18"),
        ("one-outlier.csv", "is only row 58, far from all others", "--exclude-rows 58"),
    ],
)
def test_one_warning_names_the_cause_and_an_option_that_mends_it(run, name, words, mend):
    (warning,) = warnings_of(run(CASES / name, "-k", 3))
    assert words in warning and warning.endswith(mend)
    assert not warnings_of(run(CASES / name, "-k", 3, *mend.split()))


def test_clean_tables_get_no_warning(run):
    load_iris(as_frame=True).data.to_csv("iris.csv", index=False)
    np.save("digits.npy", load_digits().data[:400])
    for file in (CASES / "sorted-income.csv", "iris.csv", "digits.npy"):
        assert not warnings_of(run(file, "-k", 4, "--tol", 0.5, "--effort", 0.1))


def test_a_cluster_that_repeats_one_value_is_named_even_if_it_is_near(run):
    rows = np.random.default_rng(0).normal([[4, 5]] * 30 + [[8, 5]] * 30, [0.7, 0.7]).round(2)
    rows[:8, 0] = 0
    np.savetxt("rows.csv", rows, delimiter=",", header="a,b", comments="")
    (warning,) = warnings_of(run("rows.csv", "-k", 3))
    assert "has 0 in column 'a'" in warning and "rows 1, 2, 3, 4, 5, 6, 7, 8" in warning


def test_the_shares_of_the_columns_and_the_variance_explained(run):
    X = load_iris().data
    np.save("iris.npy", X)
    record = run("iris.npy", "-k", 3)
    between = np.array(record["sizes"]) @ np.square(record["centers"] - X.mean(axis=0))
    np.testing.assert_allclose(record["column_shares"], between / between.sum())
    assert record["variance_explained"] == pytest.approx(1 - record["cost"] / (150 * X.var(axis=0).sum()))


@given(st.integers(0, 10**6), st.sampled_from(["anywhere", "above", "below"]))
def test_sums_are_found_wherever_they_stand(seed, where):
    rng = np.random.default_rng(seed)
    exact = rng.lognormal(5, 0.5, (4, 6, 3))
    if where == "anywhere":
        rows = {int(rng.integers(25))}
        table = np.insert(exact.reshape(-1, 3), min(rows), exact.sum(axis=(0, 1)), axis=0)
    else:
        place = 0 if where == "above" else 6
        table = np.insert(exact, place, exact.sum(axis=1), axis=1).reshape(-1, 3)
        table, rows = np.vstack([table, exact.sum(axis=(0, 1))]), {*range(place, 28, 7), 28}
    assert set(find_totals([*table.round(1).T, rng.random(len(table))])) == rows  # The last column is a rate.


def test_chance_gives_next_to_no_sums_and_a_mean_is_found():
    rng, alarms = np.random.default_rng(0), 0
    for _ in range(100):
        shape = rng.choice([8, 30, 300]), rng.integers(1, 6)
        tables = (
            rng.integers(1, 6, shape),
            rng.poisson(1, shape),
            rng.lognormal(3, 1, shape).round(),
            rng.normal(size=shape).round(1),
        )
        alarms += sum(bool(find_totals(list(table.T.astype(float)))) for table in tables)
    assert alarms <= 4
    table = rng.normal(50, 10, (20, 3)).round(2)
    assert find_totals(list(np.vstack([table, table.mean(axis=0).round(2)]).T)) == {20: "the mean of the others"}


def test_an_excluded_row_keeps_its_place_and_may_hold_anything(run):
    Path("rows.csv").write_text("name,x\na,1.5\nb,n.k.\nc,2.5\nd,9.5\n")
    record = run("rows.csv", "-k", 2, "--exclude-rows", 2, "-o", "out.csv", "--save", "model.json")
    assert (record["n_rows_left_out"], record["cost"]) == (1, 0.5)
    assert Path("out.csv").read_text() == "row,name,cluster\n1,a,0\n2,b,\n3,c,0\n4,d,1\n"
    assert run("rows.csv", "--model", "model.json", "--check")["confirmed"]
    assert "has rows 1 to 4" in run("rows.csv", "-k", 2, "--exclude-rows", "4:5", code=2)


def test_a_refusal_names_all_its_causes_and_options_that_work(run):
    rows = pd.DataFrame(np.random.default_rng(0).normal(size=(12, 4)).round(2), columns=list("abcd")).astype(object)
    rows.loc[2, "a"], rows.loc[4, "b"], rows.loc[5, "b"], rows.loc[6, "c"] = "n.d.", "<1", "x", None
    rows.to_csv("rows.csv", index=False)
    message = run("rows.csv", "-k", 2, code=2)
    for words in ("--missing n.d.", "--missing '<1' --missing x --drop-missing", "1 in 'c'", "--exclude a b"):
        assert words in message
    assert run("rows.csv", "-k", 2, "--exclude", "a", "b", "--drop-missing")["n_samples"] == 11
    assert run("rows.csv", "-k", 2, "--missing=n.d.", "--missing=<1", "--missing=x", "--drop-missing")["n_samples"] == 8


def test_a_range_sees_past_a_far_row_says_when_nothing_stands_out_and_stops_at_the_distinct_rows(run):
    record = run(CASES / "one-outlier.csv", "-k", "2:8", "--tol", 0.5)
    assert record["sizes"] == [19, 19, 19, 1] and "row 58" in warnings_of(record)[0]
    assert run(CASES / "one-outlier.csv", "-k", "2:8", "--tol", 0.5, "--rule", "silhouette")["sizes"] == [57, 1]
    choice = run(CASES / "no-groups.csv", "-k", "2:8", "--tol", 0.5)["choice"]
    assert not choice["stands_out"] and "No K stands out" in choice["rule"]
    record = run(CASES / "five-distinct.csv", "-k", "2:12")
    assert (record["n_clusters"], record["choice"]["runner_up"]) == (5, 4)
    assert "There are only 5 distinct rows, so K goes up to 5." in record["notes"]
