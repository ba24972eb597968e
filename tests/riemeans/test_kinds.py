"""Booleans, vectors, durations and damaged numbers, and the advice that comes with a refusal."""

import json
import re
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from pyarrow import parquet

from data_prep.readers import read_table, select_features
from riemeans.cli import advice

CASES = Path(__file__).parent / "cases"
RNG = np.random.default_rng(0)
MEASURED = pd.DataFrame(RNG.normal(0, 3, (40, 2)).round(2), columns=["a", "b"])
VECTORS = RNG.normal(size=(40, 30)).round(3) * (RNG.random((40, 30)) < 0.7)
PARTS = [f"embedding_{place}" for place in range(1, 9)]


def warnings_of(record):
    return [note for note in record["notes"] if note.startswith("Warning")]


@pytest.fixture(params=["csv", "parquet", "excel"])
def choose(request, tmp_path):
    def features(frame, **options):
        path = tmp_path / f"table.{request.param.replace('excel', 'xlsx')}"
        getattr(frame, f"to_{request.param}")(path, index=False)
        return select_features(read_table(path), **options)

    return features


@pytest.mark.parametrize(
    ("name", "vector", "other"),
    [("emb_as_text.csv", "embedding", "n_tokens"), ("spark_vector.parquet", "features", "age")],
)
def test_a_vector_is_read_and_what_is_clustered_with_it_is_named(run, name, vector, other):
    record = run(CASES / name, "-k", 3)
    assert record["columns_used"] == [other, *(f"{vector}_{place}" for place in range(1, 9))]
    assert f"together with {other!r}" in warnings_of(record)[0]
    assert warnings_of(record)[0].endswith(f"--columns {vector}")
    alone = run(CASES / name, "-k", 3, "--columns", vector)
    assert (alone["sizes"], alone["optimal"], warnings_of(alone)) == ([20, 20, 20], True, [])


def test_one_empty_vector_is_a_missing_value(run):
    cells = parquet.read_table(CASES / "emb_one_empty.parquet")["embedding"].to_pylist()
    message = run(CASES / "emb_one_empty.parquet", "-k", 3, code=2)
    assert f"row {cells.index([]) + 1}, column 'embedding': the vector has 0 values, where the others have 8" in message
    record = run(CASES / "emb_one_empty.parquet", "-k", 3, "--drop-missing")
    assert (record["n_samples"], record["columns_used"][1:]) == (59, PARTS)


def test_one_name_selects_all_parts(run):
    assert run(CASES / "emb_f16.parquet", "-k", 3, "--columns", "embedding")["columns_used"] == PARTS
    assert run(CASES / "emb_as_text.csv", "-k", 3, "--exclude", "embedding")["columns_used"] == ["n_tokens"]
    assert "is a vector of 8 parts" in run(CASES / "emb_f16.parquet", "--labels", "embedding", code=2)
    assert select_features(read_table(CASES / "emb_f16.parquet")).describe()[0] == "Columns used: embedding (8 parts)"


@pytest.mark.parametrize(
    "printed",
    [
        lambda row: json.dumps(row.tolist()),
        str,
        repr,
        lambda row: str(list(row)),
        lambda row: str([row.tolist()]),
        lambda row: str(tuple(row.tolist())),
        lambda row: f"c{tuple(row.tolist())}",
        lambda row: "{" + ",".join(map(str, row)) + "}",
        lambda row: f"(30,{np.flatnonzero(row).tolist()},{row[row != 0].tolist()})",
        lambda row: "{" + ",".join(f"{place + 1}:{row[place]}" for place in np.flatnonzero(row)) + "}/30",
    ],
    ids=["json", "numpy", "repr", "scalars", "nested", "tuple", "r", "postgres", "spark", "pgvector"],
)
def test_vectors_as_programs_print_them(choose, printed):
    features = choose(pd.DataFrame({"doc": "text", "v": map(printed, VECTORS)}))
    assert features.values.tolist() == VECTORS.tolist()


@pytest.mark.parametrize("form", ["v\n{}", "{}", "doc,v\nd,{}", "d\t{}", "d;{}", "d {}", ",v\n7,{}"])
def test_vectors_without_quotes_or_without_a_header(tmp_path, form):
    header, _, line = form.rpartition("\n")
    (tmp_path / "t.txt").write_text("\n".join([header, *(line.format(row) for row in VECTORS.tolist())]))
    assert select_features(read_table(tmp_path / "t.txt")).values.tolist() == VECTORS.tolist()


def test_a_list_inside_text_is_left_as_it_is(tmp_path):
    (tmp_path / "t.tsv").write_text("x\tnote\n1.5\tsee [1, 2] here\n2.5\tnone there\n")
    assert read_table(tmp_path / "t.tsv").columns[1] == ["see [1, 2] here", "none there"]


def test_sparse_and_dense_vectors_of_spark(tmp_path):
    def cell(row, is_sparse, size=30):
        if is_sparse:
            return {"type": 0, "size": size, "indices": np.flatnonzero(row), "values": row[row != 0]}
        return {"type": 1, "size": None, "indices": None, "values": row}

    columns = {"v": [cell(row, place % 2) for place, row in enumerate(VECTORS)]}
    parquet.write_table(pa.table(columns | {"hashed": [cell(row, True, 2**18) for row in VECTORS]}), tmp_path / "t")
    features = select_features(read_table(tmp_path / "t"))
    assert features.values.tolist() == VECTORS.tolist()
    assert "'hashed' was left out" in advice.notes(features)[0] and "262,144 parts" in advice.notes(features)[0]


@pytest.mark.parametrize(
    ("cells", "kind"),
    [
        ([str(np.resize(row, 2000)) for row in VECTORS], "damaged vectors"),
        ([str(row.tolist())[:60] for row in VECTORS], "damaged vectors"),
        ([str(row[: 2 + place % 5].tolist()) for place, row in enumerate(VECTORS)], "lists of different lengths"),
    ],
    ids=["shortened", "cut", "ragged"],
)
def test_vectors_that_cannot_be_read_get_a_warning(choose, cells, kind):
    features = choose(MEASURED.assign(v=cells))
    assert features.left_out == {2: kind}
    assert advice.notes(features)[0].startswith(f"Warning: column 'v' was left out, since it holds {kind}")


def test_a_printed_vector_keeps_its_one_position(run):
    MEASURED.assign(v=list(map(str, VECTORS.tolist())))[["a", "v", "b"]].to_csv("t.csv", index=False, header=False)
    assert run("t.csv", "-k", 2, "--columns", 1, 3, "--save", "model.json")["columns_used"] == ["column 1", "column 3"]
    assert len(run("t.csv", "-k", 2, "--tol", 1, "--columns", "2:3")["columns_used"]) == 31
    earlier = {"file_columns": ["column 1", "column 2", "column 3"], "columns_used": [1, 3]}
    Path("model.json").write_text(json.dumps(json.loads(Path("model.json").read_text()) | earlier))
    assert run("t.csv", "--model", "model.json", "--check")["confirmed"]


@pytest.mark.parametrize("name", ["dummies_bool.parquet", "dummies_bool.xlsx", "dummies_true_false.csv"])
def test_booleans_are_0_and_1(run, name):
    expected = pd.read_csv(CASES / "dummies_true_false.csv").astype(float)
    np.testing.assert_allclose(select_features(read_table(CASES / name)).values, expected)
    assert not warnings_of(run(CASES / name, "-k", 3))
    assert run(CASES / name, "-k", 3, "--columns", "region_n:region_w")["cost"] == 0


@pytest.mark.parametrize("words", ["TRUE FALSE", "true false", "T F", "t f", "WAHR FALSCH", "VRAI FAUX", "True 0"])
def test_booleans_however_they_are_spelt(choose, words):
    truth = (MEASURED > 0).to_numpy()
    assert choose(pd.DataFrame(np.where(truth, *words.split()), columns=["p", "q"])).values.tolist() == truth.tolist()


@pytest.mark.parametrize(
    ("cells", "kind"),
    [
        (["F", "F", "F", "M"], "text"),
        (["sand", "sand", "sand", "clay"], "text"),
        (["2020-01-31", "2021-02-01 10:00:00"], "dates"),
        (["31.01.2020", "1/2/2021"], "dates"),
        (["3 days 01:00:00", "0 days 00:00:01.5"], "durations"),
        (["1:02:03", "23:59:59"], "times"),
        (["5.1 cm", "7 cm"], "numbers with a unit"),
        (["01.05.2024", "02.07.2024", "13.5", "03.11.2024"], "damaged numbers"),
        ([None], "empty"),
    ],
)
def test_a_column_that_is_left_out_is_called_by_its_kind(choose, cells, kind):
    assert choose(MEASURED.assign(c=cells * (40 // len(cells)))).left_out == {2: kind}


def test_damaged_numbers_get_a_warning_with_the_first_bad_cell(run):
    (warning,) = warnings_of(run(CASES / "decimals_as_times.csv", "-k", 3))
    assert "'temp' was left out" in warning and "'23.55.00', in row 1 (line 2 of the file)" in warning
    assert "--missing" not in warning


def test_durations_are_named_and_their_unit_is_stated(run):
    left_out = run(CASES / "types.parquet", "-k", 3)["columns_left_out"]
    assert [tuple(column.values()) for column in left_out] == [
        ("when", "dates"),
        ("recency", "durations"),
        ("cat", "categories"),
    ]
    frame = pd.read_parquet(CASES / "types.parquet")
    frame.to_csv("types.csv", index=False)
    for file, unit, count in ((CASES / "types.parquet", "microseconds", 1e6), ("types.csv", "seconds", 1)):
        record = run(file, "-k", 1, "--columns", "recency", "--save", "model.json")
        assert f"Read times and durations as numbers: 'recency' in {unit}." in record["notes"]
        assert record["centers"] == [[pytest.approx(count * frame.recency.dt.total_seconds().mean())]]
    assert "the model has it in seconds" in run(CASES / "types.parquet", "--model", "model.json", code=2)


def test_durations_in_any_format_can_be_chosen(choose):
    spans = pd.to_timedelta([3600, 90_000, 200_000, 59] * 10, unit="s")
    cells = list(map(str, spans.to_pytimedelta()))
    assert choose(MEASURED.assign(c=cells), columns=["c"]).values[:, 0].tolist() == spans.total_seconds().tolist()


def test_a_model_refuses_a_longer_vector(run):
    run(CASES / "emb_f16.parquet", "-k", 3, "--save", "model.json")
    assert run(CASES / "emb_as_text.csv", "--model", "model.json")["sizes"] == [20, 20, 20]
    parquet.write_table(pa.table({"embedding": VECTORS.tolist()}), "new.parquet")
    assert "30 parts in 'embedding', more than the model" in run("new.parquet", "--model", "model.json", code=2)


def test_numbers_above_a_pivot_table_are_its_header(run):
    record = run(CASES / "pivot_numbered_header.csv", "-k", 3, "--tol", 1)
    assert (record["n_samples"], record["columns_used"]) == (60, [str(number) for number in range(1, 13)])
    for names, values in (([3, 5, 8, 13, 21, 22, 40], VECTORS[:, :7] > 0), (range(24), 20 * VECTORS[:, :24])):
        pd.DataFrame(1 * values, columns=names).rename(index="c{}".format).to_csv("t.csv", index_label="customer")
        assert select_features(read_table(Path("t.csv"))).names == list(map(str, names))
    np.savetxt("t.csv", np.arange(1, 7) * np.arange(1, 21)[:, None] ** 2 + 0.5, delimiter=",")
    assert read_table(Path("t.csv")).n_rows == 20


def test_a_name_alone_makes_no_date_and_no_code(run, choose):
    assert not warnings_of(run(CASES / "count_per_month.csv", "-k", 3))
    counts = {name: RNG.geometric(0.05, 40) for name in ("income_year", "visits_patient", "sales_region")}
    assert not advice.notes(choose(MEASURED.assign(**counts)))
    dated = choose(MEASURED.assign(order_date=20200101 + RNG.integers(28, size=40), zip=RNG.integers(10**4, 10**5, 40)))
    assert [re.search("looks like (.*?),", note)[1] for note in advice.notes(dated)] == ["a date", "a code"]


@pytest.mark.parametrize(
    "change", [lambda lines: ["My survey", "", *lines], lambda lines: [f"{x}\tnote" for x in lines]]
)
def test_an_orange_file_with_a_title_or_an_extra_column(tmp_path, change):
    (tmp_path / "t.tab").write_text("\n".join(change((CASES / "orange.tab").read_text().splitlines())))
    expected = select_features(read_table(CASES / "orange.tab")).values
    assert select_features(read_table(tmp_path / "t.tab")).values.tolist() == expected.tolist()


def test_a_tolerance_of_1_seeks_no_bound(run):
    np.save("rows.npy", VECTORS)
    record = run("rows.npy", "-k", 3, "--tol", 1, "--save", "model.json")
    assert (record["lower_bound"], record["gap"], record["notes"]) == (0, 1, [])
    assert run("rows.npy", "--model", "model.json", "--check")["confirmed"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"a,b,c\n", "has a header but no rows."),
        (b"a,b\n1.5,2\n3\0.5,4\n5.5,6\n", "has a NUL byte in line 3"),
        (b'a,b\n1.5,x\n2.5,y\n3.5,z\n4.5,"open\n5.5,w\n', "line 5: a quote is opened and never closed"),
        (b'a,b\n1.5,"two\nlines"\n2.5,y\nn.k.,z\n4.5,w\n', "row 3 (line 5 of the file)"),
    ],
)
def test_a_refusal_names_the_cause(run, content, cause):
    Path("t.csv").write_bytes(content)
    assert cause in (message := run("t.csv", "-k", 1, code=2))
    assert "--delimiter" not in message


@pytest.mark.parametrize("also", [[], [30]])
def test_a_column_that_is_mostly_empty_is_offered_for_exclusion_first(run, also):
    frame = MEASURED.assign(c=MEASURED.a.where(MEASURED.index >= 31))
    frame.assign(b=frame.b.mask(frame.index.isin(also))).to_csv("t.csv", index=False)
    message = run("t.csv", "-k", 2, code=2)
    assert "31 in 'c'" in message and "would leave only 9" in message
    first = re.search(r"pass (--.*?)[.,] ", message)[1]
    assert first.startswith("--exclude c")
    assert run("t.csv", "-k", 2, *shlex.split(first))["n_samples"] == 40 - len(also)


def test_no_advice_is_given_that_cannot_work(run):
    MEASURED.assign(name=[f"n{row % 3}" for row in range(40)]).to_csv("t.csv", index=False)
    run("t.csv", "-k", 2, "--save", "model.json")
    assert run("t.csv", "-k", 2, "--columns", "name", code=2).endswith("holds text, which cannot be clustered.\n")
    assert "--columns" not in run("t.csv", "-k", 2, "--exclude", "a", "b", code=2)
    MEASURED.assign(a=["n.k.", None, *MEASURED.a[2:]]).to_csv("t.csv", index=False)
    assert "--exclude a" in run("t.csv", "-k", 2, code=2)
    for task in (["--model", "model.json"], ["-k", 2, "--columns", "a"], ["-k", 2, "--weights", "a"]):
        assert not re.search("exclude (a|those)", run("t.csv", *task, code=2))


def test_marking_a_value_as_missing_counts_the_rows_that_have_it_in_any_column(run):
    rows = MEASURED.assign(a=(100 + MEASURED.a).mask(MEASURED.index < 4, 0), b=MEASURED.b.mask(MEASURED.index < 30, 0))
    rows.to_csv("t.csv", index=False)
    assert "would leave only 10 of 40. If '0' marks missing data" in warnings_of(run("t.csv", "-k", 2))[0]
