"""A format that has types hands over typed columns, only text is parsed, and a copied column is copied."""

import shutil
import uuid
from contextlib import chdir, nullcontext
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from pyarrow import parquet

from data_prep.readers import ReadOptions, read_table, select_features
from riemeans.cli.main import main
from tests.riemeans.test_streaming import streaming

CASES = Path(__file__).parent / "cases"
QUICK = settings(max_examples=15, derandomize=True, phases=[Phase.generate])  # Shrinking would take minutes.
X = [0.5, 1.25, 7.5, 9.25]
WHOLE, TEXT = st.integers(-(2**63), 2**63 - 1), st.text("ab =é,'\"0", max_size=5)
NANOSECONDS = st.integers(-(10**18), 10**18)
ARROW_VALUES = [
    (pa.float64(), st.floats(allow_nan=False)),
    (pa.float32(), st.floats(allow_nan=False, width=32)),
    (pa.int64(), WHOLE),
    (pa.uint8(), st.integers(0, 255)),
    (pa.bool_(), st.booleans()),
    (pa.null(), st.none()),
    (pa.string(), TEXT),
    (pa.large_string(), st.sampled_from(["007", "1.50"])),
    (pa.binary(), st.binary(max_size=4)),
    (pa.uuid(), st.uuids().map(lambda key: key.bytes)),
    (pa.decimal128(30, 10), st.decimals(-(10**19), 10**19, places=10)),
    (pa.date32(), st.dates()),
    (pa.timestamp("us"), st.datetimes()),
    (pa.timestamp("ns", "Asia/Tokyo"), NANOSECONDS),
    (pa.time64("ns"), st.integers(0, 86_400 * 10**9 - 1)),
    (pa.duration("ns"), NANOSECONDS),
    (pa.dictionary(pa.int32(), pa.string()), TEXT),
    (pa.list_(pa.int64()), st.lists(st.none() | WHOLE, max_size=3)),
    (pa.list_(pa.float32()), st.lists(st.floats(-9, 9, width=32), min_size=2, max_size=2)),
    (pa.list_view(pa.float64()), st.lists(st.floats(-9, 9), min_size=2, max_size=2)),
    (pa.list_(pa.string()), st.lists(TEXT, max_size=2)),
    (pa.struct({"key": pa.binary(), "day": pa.date32()}), st.tuples(st.binary(max_size=2), st.dates())),
    (pa.map_(pa.string(), pa.int64()), st.dictionaries(TEXT, WHOLE, max_size=2)),
]
SECONDS = st.integers(0, 10**9).map(lambda count: timedelta(seconds=count))
SHEET_VALUES = [
    st.floats(-1e300, 1e300).map(lambda value: float(f"{value:.16g}")),  # All that openpyxl writes.
    st.integers(-(10**14), 10**14),
    st.booleans(),
    st.sampled_from(["a b", "é", "007", " padded ", "0,37", "#N/A"]),
    st.dates(date(1901, 1, 1)),
    SECONDS.map(lambda span: datetime(1990, 1, 1, 0, 0, 0, 250_000) + span),
    st.times().map(lambda clock: clock.replace(microsecond=0)),
    SECONDS,
]


def copy_through(source, output):
    """Run the command so that the columns beside `x` are only copied."""
    assert main([source, "--labels", "half", "--columns", "x", "--tol", "1", "--with-input", "-o", output]) == 0


def column_of(values):
    return st.lists(st.none() | values, min_size=len(X), max_size=len(X))


def write_sheet(path, **columns):
    workbook = openpyxl.Workbook()
    for row in (list(columns), *zip(*columns.values(), strict=True)):
        workbook.active.append(row)
    workbook.save(path)
    return Path(path)


def sheet_columns(path):
    return {name: cells for name, *cells in zip(*openpyxl.load_workbook(path).active.values, strict=True)}


def reasons(record):
    return {column["name"]: column["reason"] for column in record["columns_left_out"]}


@QUICK
@given(st.tuples(*(column_of(values) for _, values in ARROW_VALUES)), st.booleans(), st.booleans())
def test_a_parquet_table_comes_back_unchanged(tmp_path_factory, columns, is_streamed, is_folder):
    arrays = {f"c{j}": pa.array(columns[j], kind) for j, (kind, _) in enumerate(ARROW_VALUES)}
    table = pa.table({"x": X, "half": [0, 0, 1, 1]} | arrays)
    with chdir(tmp_path_factory.mktemp("typed")), streaming(3) if is_streamed else nullcontext():
        Path("rows").mkdir()
        for name, part in {"a": table[:1], "b": table[1:]}.items() if is_folder else [("a", table)]:
            parquet.write_table(part, f"rows/{name}.parquet")
        for output in ("out.parquet", "out.csv", "out.xlsx"):
            copy_through("rows" if is_folder else "rows/a.parquet", output)
        given, copied = parquet.read_table("rows"), parquet.read_table("out.parquet")
        text, sheet = pd.read_csv("out.csv", dtype=str, keep_default_na=False), sheet_columns("out.xlsx")
    for name in given.schema.names:
        assert (copied[name].type, copied[name].to_pylist()) == (given[name].type, given[name].to_pylist())
    parsers = {"c0": float, "c2": int, "c9": uuid.UUID, "c10": Decimal, "c13": pd.Timestamp, "c15": pd.Timedelta}
    for name, parse in parsers.items():
        for cells in (text[name].str.lstrip("'"), sheet[name]):
            assert [None if cell in ("", None) else parse(str(cell)) for cell in cells] == given[name].to_pylist()


@QUICK
@given(st.tuples(*map(column_of, SHEET_VALUES)), column_of(st.one_of(SHEET_VALUES)))
def test_a_workbook_comes_back_unchanged(tmp_path_factory, columns, mixed):
    typed = {f"c{j}": cells for j, cells in enumerate(columns)}
    with chdir(tmp_path_factory.mktemp("typed")):
        write_sheet("in.xlsx", x=X, half=[0, 0, 1, 1], **typed, mixed=mixed)
        for output in ("out.xlsx", "out.parquet"):
            copy_through("in.xlsx", output)
        given, copied, table = sheet_columns("in.xlsx"), sheet_columns("out.xlsx"), parquet.read_table("out.parquet")
    assert {name: copied[name] for name in given} == given
    assert table.select(list(typed)).to_pydict() == typed


@pytest.mark.parametrize("decimal", [None, ","])
def test_a_typed_cell_keeps_its_value_beside_decimal_commas(decimal):
    cells = sheet_columns(CASES / "typed_cells.xlsx")
    features = select_features(read_table(CASES / "typed_cells.xlsx", ReadOptions(decimal=decimal)))
    assert features.values.T.tolist() == [cells["length"], [float(cell.replace(",", ".")) for cell in cells["dose"]]]


def test_numbers_and_text_in_one_column(run):
    write_sheet("t.xlsx", a=[1.186, "2,5", 3, "1.250", 0.125, "NA"], name=["p", "q", 12, "r", "s", "t"])
    record = run("t.xlsx", "-k", 1, "--drop-missing", "--with-input", "-o", "out.csv")
    assert (reasons(record), record["centers"]) == ({"name": "text"}, [[pytest.approx(1256.811 / 5)]])
    assert pd.read_csv("out.csv").a[:5].tolist() == [1.186, 2.5, 3, 1250, 0.125]
    write_sheet("t.xlsx", a=[1.186, 0.5, "1,234"])
    assert "row 3 (line 4 of the file), column 'a': '1,234' may hold" in run("t.xlsx", "-k", 1, code=2)


def test_a_text_cell_takes_no_separator_of_thousands_from_another_column(run):
    write_sheet("t.xlsx", a=["1.186", "4.338"], b=["0,25", "1,5"], c=["1,250", "1,750"])
    assert "column 'a': '1.186' may hold a decimal mark" in run("t.xlsx", "-k", 1, code=2)
    assert run("t.xlsx", "-k", 1, "--exclude", "a")["centers"] == [[0.875, 1.5]]
    assert run("t.xlsx", "-k", 1, "--decimal", ",")["centers"] == [[2762, 0.875, 1.5]]
    write_sheet("t.xlsx", a=["1.186", "4.338"], b=["1.000,25", "1,75"])
    assert run("t.xlsx", "-k", 1)["centers"] == [[2762, 501]]


def test_a_typed_file_joins_one_with_decimal_commas(run):
    write_sheet("a.xlsx", a=[1.186, 2.5], b=[1, None])
    Path("b.csv").write_text("a;b\n0,25;4\n1.000;7\n")
    record = run("a.xlsx", "b.csv", "-k", 1, "--drop-missing")
    assert record["centers"] == [[pytest.approx(1001.436 / 3), 4]]


def test_the_kinds_of_a_workbooks_cells(tmp_path):
    spans = [timedelta(hours=hours) for hours in (30, -3, 0, 1.5)]
    clocks, days = [time(hour, 30) for hour in range(4)], [date(9999, 12, 31), datetime(2020, 1, 2, 3)] * 2
    table = read_table(write_sheet(tmp_path / "t.xlsx", x=X, flag=[True, False] * 2, span=spans, at=clocks, day=days))
    assert select_features(table).left_out == {2: "durations", 3: "times", 4: "dates"}
    assert select_features(table, ["flag:at"]).values.T.tolist() == [
        [1, 0, 1, 0],
        [span.total_seconds() for span in spans],
        [1800, 5400, 9000, 12_600],
    ]


def test_a_number_among_times_is_a_bad_cell(run):
    write_sheet("t.xlsx", x=X, at=[time(1), time(2), 0.5, time(4)])
    assert "column 'at': '0.5' is not" in run("t.xlsx", "-k", 1, "--columns", "at", code=2)


def test_a_row_of_errors_is_a_row_with_missing_values(run):
    write_sheet("t.xlsx", a=[0.5, "#N/A", 2.5, "#REF!"], b=[1.5, "#DIV/0!", 3.5, "#REF!"])
    assert "row 2 (line 3 of the file), column 'a': the value is missing" in run("t.xlsx", "-k", 1, code=2)
    assert run("t.xlsx", "-k", 1, "--drop-missing")["n_rows_left_out"] == 2


def test_a_heading_that_is_a_date_keeps_its_released_name(tmp_path):
    pd.DataFrame({"x": X, "y": X, date(2020, 1, 31): X}).to_excel(tmp_path / "t.xlsx", index=False)
    assert read_table(tmp_path / "t.xlsx").names == ["x", "y", "2020-01-31 00:00:00"]


def test_xls_and_ods(run):
    old, open_document = (run(CASES / name, "-k", 3) for name in ("shops.xls", "shops.ods"))
    assert old == open_document and old["columns_used"] == ["visits", "spend"]
    assert select_features(read_table(CASES / "shops.xls")).values[:2].tolist() == [[20.5, 38.54], [33.4, 27.4]]


@pytest.mark.parametrize("name", ["shops.xls", "shops.ods", "typed_cells.xlsx"])
@pytest.mark.parametrize("share", [0.1, 0.5])
def test_a_workbook_that_is_cut_short_is_refused(run, name, share):
    content = (CASES / name).read_bytes()
    Path(name).write_bytes(content[: int(share * len(content))])
    assert f"{name} is not a readable" in run(name, "-k", 3, code=2)


@pytest.mark.parametrize("more", [[], ["--with-input"]])
def test_keys_and_far_dates_are_copied(run, more):
    for name, column in (("uuid.parquet", "key"), ("int96.parquet", "valid_to")):
        given = parquet.read_table(CASES / name, coerce_int96_timestamp_unit="us")[column]
        for output in ("out.parquet", "out.csv"):
            assert run(CASES / name, "-k", 3, *more, "-o", output)["columns_used"] == ["x", "y"]
        assert parquet.read_table("out.parquet")[column].equals(given)
        assert pd.read_csv("out.csv")[column][0].startswith(str(given[0].as_py()))


def test_int96_keeps_nanoseconds_where_it_can(run):
    def write(array):
        parquet.write_table(pa.table({"x": X, "t": array}), "t.parquet", use_deprecated_int96_timestamps=True)

    write(stamps := pa.array([10**18 + 1, None, -5, 7000], pa.timestamp("ns")))
    run("t.parquet", "-k", 1, "-o", "out.parquet")
    assert parquet.read_table("out.parquet")["t"].chunk(0).equals(stamps)


def test_values_beyond_pythons_range_are_copied_as_text(run):
    far = [2**58, None, 0, 0]
    columns = {"x": X, "span": pa.array(far, pa.duration("s")), "end": pa.array(far, pa.timestamp("us"))}
    parquet.write_table(pa.table(columns), "t.parquet")
    run("t.parquet", "-k", 1, "-o", "out.xlsx")
    copied = sheet_columns("out.xlsx")
    assert (copied["span"][:2], copied["end"][0]) == ([f"{2**58} seconds", None], "11103-08-29 17:22:31.711744")


def test_periods_and_categories_are_left_out_and_pandas_gets_its_types_back(run):
    assert reasons(run(CASES / "period.parquet", "-k", 3, "-o", "out.csv")) == {"when": "periods"}
    assert pd.read_csv("out.csv").when[0] == "2020-02"
    frame = pd.DataFrame(
        {
            "x": X,
            "month": pd.PeriodIndex(["2020-01", None, "1960-05", "2020-03"], freq="M"),
            "grade": pd.Categorical([30, 10, 30, 20]),
            "size": pd.Categorical(list("SLSM"), list("SML"), ordered=True),
            "band": pd.interval_range(0, 4),
            "key_id": pd.array([2**60 + 1, None, 3, 4], "Int64"),
        }
    )
    frame.to_parquet("t.parquet")
    record = run("t.parquet", "-k", 2, "--with-input", "-o", "out.parquet")
    assert list(reasons(record).values()) == ["periods", "categories", "text", "records", "an id"]
    pd.testing.assert_frame_equal(pd.read_parquet("out.parquet")[list(frame)], pd.read_parquet("t.parquet"))
    assert reasons(run("out.parquet", "-k", 2))["grade"] == "categories"
    assert run("t.parquet", "-k", 1, "--columns", "grade")["centers"] == [[22.5]]


@pytest.mark.parametrize("is_index", [False, True])
@pytest.mark.parametrize("frequency", ["Y", "Q-MAR", "M", "W"])
def test_periods_reach_a_sheet_by_their_names(run, frequency, is_index):
    frame = pd.DataFrame({"x": X, "when": pd.period_range("2020", periods=4, freq=frequency)})
    (frame.set_index("when") if is_index else frame).to_parquet("t.parquet")
    run("t.parquet", "-k", 1, "-o", "out.xlsx")
    assert sheet_columns("out.xlsx")["when"] == list(map(str, frame.when))


@pytest.mark.parametrize("name", ["t.parquet", "t.npy"])
def test_text_in_a_typed_file_has_its_decimal_mark_found_or_asked_for(run, name):
    def write(*cells):
        frame = pd.DataFrame({"x": [1.186, 2.5], "dose": cells})
        frame.to_parquet("t.parquet")
        np.save("t.npy", frame.to_records(index=False, column_dtypes={"dose": "U9"}))

    write("1,250", "2,750")
    assert "'1,250' may hold a decimal mark" in run(name, "-k", 1, code=2)
    for mark, dose in ((",", 2), (".", 2000)):
        record = run(name, "-k", 1, "--decimal", mark)
        assert record["centers"] == [[pytest.approx(1.843), dose]] and "no effect" not in str(record["notes"])
    for cells in (("0,25", "3,750"), ("1.250", "2.750")):
        write(*cells)
        assert run(name, "-k", 1)["centers"] == [[pytest.approx(1.843), 2]]


@pytest.mark.parametrize("is_streamed", [False, True])
def test_a_decimal_is_not_parsed(run, is_streamed):
    prices = pa.array([Decimal("1.186"), None, Decimal("2.500")], pa.decimal128(9, 3))
    parquet.write_table(pa.table({"price": prices, "dose": ["0,25", "1", "0,75"]}), "a.parquet")
    Path("b.csv").write_text("price;dose\n0,314;0,5\n")
    with streaming(2) if is_streamed else nullcontext():
        assert run("a.parquet", "-k", 1, "--drop-missing")["centers"] == [[pytest.approx(1.843), 0.5]]
    record = run("a.parquet", "b.csv", "-k", 1, "--drop-missing", "--with-input", "-o", "out.parquet")
    assert record["centers"] == [[pytest.approx(4 / 3), 0.5]]
    assert parquet.read_table("out.parquet")["price"].to_pylist() == [1.186, None, 2.5, 0.314]


def test_decimals_that_doubles_cannot_tell_apart_are_refused(run):
    for cells, cause in (([f"1.{i:020}" for i in (1, 2, 8, 9)], "16th digit"), ([f"{10**20 + 7}.0", "1"], "2^53")):
        parquet.write_table(pa.table({"d": list(map(Decimal, cells))}), "t.parquet")
        assert cause in run("t.parquet", "-k", 1, code=2)


def test_a_code_keeps_its_leading_zeros_in_parquet(run):
    write_sheet("t.xlsx", x=X, code=["00501", 10001, "02134", 94105])
    Path("t.csv").write_text("x,code\n0.5,00501\n1.5,10001\n7.5,02134\n3.5,94105\n")
    for name in ("t.xlsx", "t.csv"):
        run(name, "-k", 1, "--exclude", "code", "--with-input", "-o", "out.parquet")
        assert parquet.read_table("out.parquet")["code"].to_pylist() == ["00501", "10001", "02134", "94105"]


def test_a_list_view_and_a_tensor_are_vectors(run):
    given = parquet.read_table(CASES / "listview.parquet")["e"]
    assert select_features(read_table(CASES / "listview.parquet"), ["e"]).values.tolist() == given.to_pylist()
    tensors = pa.FixedShapeTensorArray.from_numpy_ndarray(np.arange(16.0).reshape(4, 2, 2))
    parquet.write_table(pa.table({"t": tensors}), "t.parquet")
    assert len(run("t.parquet", "-k", 2, "--with-input", "-o", "out.parquet")["columns_used"]) == 4
    assert parquet.read_table("out.parquet")["t"].chunk(0).equals(tensors)


def test_parts_of_different_types_are_copied_in_one_that_holds_both(run):
    parquet.write_table(pa.table({"x": X, "n": pa.array([1, 2, 3, 5], "int8"), "day": [None] * 4}), "a.parquet")
    parquet.write_table(pa.table({"x": X, "n": [300] * 4, "day": [date(2020, 1, 2)] * 4}), "b.parquet")
    run("a.parquet", "b.parquet", "-k", 2, "--with-input", "-o", "out.parquet")
    copied = parquet.read_table("out.parquet", columns=["n", "day"])[3:5]
    assert copied.to_pydict() == {"n": [5, 300], "day": [None, date(2020, 1, 2)]}


@pytest.mark.parametrize(
    ("first", "second", "copied"),
    [
        (pa.array([1]), pa.array([Decimal("12.125")]), [1, 12.125]),
        (pa.array([2**60 + 1]), pa.array([0.5]), [str(2**60 + 1), "0.5"]),
        (pa.array([2**64 - 1], "uint64"), pa.array([-1]), [str(2**64 - 1), "-1"]),
        (
            pa.array([datetime(9999, 1, 1)]),
            pa.array([1], pa.timestamp("ns")),
            ["9999-01-01 00:00:00.000000", "1970-01-01 00:00:00.000000001"],
        ),
    ],
)
def test_parts_that_no_common_type_holds_are_copied_without_loss(run, first, second, copied):
    for name, cells in (("a.parquet", first), ("b.parquet", second)):
        parquet.write_table(pa.table({"x": [0.5], "c": cells}), name)
    run("a.parquet", "b.parquet", "-k", 1, "--columns", "x", "--with-input", "-o", "out.parquet")
    assert parquet.read_table("out.parquet")["c"].to_pylist() == copied


def test_folders_as_polars_and_pandas_write_them(run):
    assert reasons(run(CASES / "polars_parts", "-k", 3)) == {"year": "a partition key"}
    record = run(CASES / "pandas_parts", "-k", 3)
    assert (record["n_samples"], record["columns_used"], reasons(record)) == (104, ["x", "y"], {})


@pytest.mark.parametrize(
    ("sign", "kind"), [("_delta_log/0.json", "Delta"), (".hoodie/a", "Hudi"), ("metadata/v1.metadata.json", "Iceberg")]
)
@pytest.mark.parametrize("folder", ["lake", "lake/table", "lake/table/data/year=2000"])
def test_a_table_with_versions_is_refused_from_above_and_from_within(run, sign, kind, folder):
    shutil.copytree(CASES / "polars_parts", "lake/table/data")
    Path("lake/table", sign).parent.mkdir()
    Path("lake/table", sign).touch()
    assert f"{kind} table, whose files may hold" in run(folder, "-k", 3, code=2)


def test_a_hudi_table_and_a_count(run):
    assert "is a Hudi table" in run(CASES / "hudi_table", "-k", 3, code=2)
    notes = " ".join(run(CASES / "counts.csv", "-k", 3)["notes"])
    assert "has only 8 whole values" in notes and "looks like" not in notes
