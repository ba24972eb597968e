"""Small files, made up after real ones, that are easy to get wrong."""

import zipfile
from pathlib import Path

import numpy as np
import pyarrow
import pytest
from pyarrow import parquet

from data_prep.readers import read_table, select_features
from data_prep.readers.formats.fcs import _standard_keywords

CASES = Path(__file__).parent / "cases"
THREE_ROWS = [[1, 2], [3, 4], [5, 6]]


@pytest.mark.parametrize(
    ("name", "used", "cost"),
    [
        ("row_names_with_gap.csv", ["x"], 0.0775),
        ("two_classes.arff", ["x", "y"], 0.02),
        ("four_classes.arff", ["x", "y"], 0.02),
        ("units_dashes.csv", ["a", "b", "c"], 0.03),
        ("r_numbered_header.csv", ["1", "2", "3"], 0.02),
        ("points.csv.gz", ["x", "y"], 1),
        ("points.npz", ["column 1", "column 2"], 1),
        ("points.mat", ["column 1", "column 2"], 1),
        ("hdr_t.fcs", ["A"], 1),
    ],
)
def test_the_right_columns_and_cost(run, name, used, cost):
    record = run(CASES / name, "-k", 2)
    assert (record["columns_used"], record["cost"], record["optimal"]) == (used, pytest.approx(cost), True)


@pytest.mark.parametrize(
    ("name", "warning", "mend", "cost"),
    [
        ("headerless_ids.csv", "column 1 holds nearly all the variance", "--exclude 1", 0.08),
        ("date_serial.csv", "column 'joined' holds nearly all the variance", "--exclude joined", 0.01),
        ("class_column.csv", "column 'class' looks like a class", "--exclude class", 0.02),
        ("fill_value.csv", "the extreme value 1e+20", "--missing 1e+20 --drop-missing", 4),
    ],
)
def test_a_warning_names_the_option_that_mends_it(run, name, warning, mend, cost):
    assert any(warning in note and note.endswith(mend) for note in run(CASES / name, "-k", 2)["notes"])
    mended = run(CASES / name, "-k", 2, *mend.split())
    assert mended["cost"] == pytest.approx(cost)
    assert not any(note.startswith("Warning") for note in mended["notes"])


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("doubled_tab.txt", [[1.5, 2.5, 1], [1.6, 2.4, 1], [1.4, 2.6, 1], [8.5, 9.5, 2], [8.6, 9.4, 2], [8.4, 9.6, 2]]),
        ("int24.fcs", [[10, 20], [11, 21], [900, 800], [901, 801]]),
        ("padded_byte_order.fcs", THREE_ROWS),
        ("range_above_width.fcs", THREE_ROWS),
    ],
)
def test_the_right_values(name, rows):
    assert select_features(read_table(CASES / name)).values.tolist() == rows


def test_two_encodings_of_the_same_events_agree():
    mixed, swapped = (select_features(read_table(CASES / f"{name}.fcs")) for name in ("mixed_types", "word_swapped"))
    assert mixed.values[:2].tolist() == [[0x6C, 0x6A], [0x69, 0x66]]
    assert mixed.values.tolist() == swapped.values.tolist()


def test_an_incomplete_row_is_refused_or_keeps_its_place(run):
    message = run(CASES / "missing_row.csv", "-k", 2, code=2)
    assert "1 of 5 rows is incomplete" in message
    assert "--drop-missing" in message
    record = run(CASES / "missing_row.csv", "-k", 2, "--drop-missing", "-o", "out.csv")
    assert (record["n_samples"], record["n_rows_left_out"], record["cost"]) == (4, 1, pytest.approx(0.035))
    assert record["notes"] == ["Left out 1 of 5 rows for missing values: 1 in 'x', 1 in 'y'."]
    assert Path("out.csv").read_text() == "row,cluster\n1,0\n2,\n3,0\n4,1\n5,1\n"


def test_a_damaged_hdf5_file_is_called_so(run):
    assert "damaged or incomplete HDF5 file" in run(CASES / "hdf5_start.h5ad", "-k", 2, code=2)


def test_a_fill_value_gets_a_cluster_of_its_own(run):
    record = run(CASES / "fill_value.csv", "-k", 3)
    assert (record["sizes"], record["cost"], record["centers"]) == ([3, 3, 1], 4, [[1], [11], [1e20]])
    assert any("extreme value 1e+20" in note for note in record["notes"])


@pytest.mark.parametrize("name", ["vendor-keyword.fcs", "caret-delimiter.fcs", "no-total.fcs"])
def test_fcs_keywords_are_read_as_the_standard_says(name):
    assert select_features(read_table(CASES / name)).values.tolist() == [[100, 200], [300, 400], [500, 601]]


def test_fcs_values_may_hold_the_delimiter_or_nothing():
    keywords = _standard_keywords(b"|$P1N|A||B|$P1S||$P2N|C|P2N|vendor|note||$TOT|3")
    assert keywords == {"p1n": "A|B", "p1s": "", "p2n": "C", "tot": "3"}


@pytest.mark.parametrize(
    ("name", "used", "first", "count"),
    [
        ("numbered-columns.csv", ["Dichte", "Alter", "Quote"], [50.9, 46.2, 39.2], 12),
        ("money.csv", ["margin", "sales", "costs", "staff"], [38.7, 11726, 48454, 14.9], 12),
        ("orange.tab", ["a", "b"], [1.1, 2], 6),
        ("spaces.arff", ["a", "b"], [-0.19, 1.03], 12),
        ("idnumber.csv", ["a", "b"], [-0.63, 0.33], 40),
    ],
)
def test_ordinary_files_need_no_option(name, used, first, count):
    features = select_features(read_table(CASES / name))
    assert (features.names, features.values[0].tolist(), len(features.values)) == (used, first, count)


def test_a_year_above_a_column_is_a_question_that_two_options_answer(run):
    assert "may be a header or data" in run(CASES / "year-header.csv", "-k", 3, code=2)
    for answer in (["--header"], ["--header-line", 1]):
        assert run(CASES / "year-header.csv", "-k", 3, *answer)["n_samples"] == 12
    assert run(CASES / "numbered-columns.csv", "-k", 3, "--header-line", 2)["columns_used"] == ["1", "2", "3"]


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("a\tb\n$1,200\t(42)\n($3.50)\t7-\n-$4\t8\n", [[1200, -42], [-3.5, -7], [-4, 8]]),
        ("a;b\n1.200,5 €;12,5 %\n-3 €;0\n", [[1200.5, 12.5], [-3, 0]]),
        ("5%,95%\n(1),(2)\n1.5,2.5\n3.5,4.5\n", [[1.5, 2.5], [3.5, 4.5]]),
        ("a\tb\tc\td\nc\tc\td\tc\n\t\t\tclass\n1.5\t2\t1\t7.5\n2.5\t4\t0\t1.5\n", [[1.5, 2], [2.5, 4]]),
    ],
    ids=["accounts", "euros", "headings", "orange"],
)
def test_dressed_numbers_and_headings_that_look_like_them(tmp_path, text, values):
    (tmp_path / "table").write_text(text, encoding="utf-8")
    assert select_features(read_table(tmp_path / "table")).values.tolist() == values


@pytest.mark.parametrize("cells", [["$3.5", "€4.5"], ["38.7%", "0.387"]])
def test_mixed_units_are_refused(run, cells):
    Path("table.csv").write_text(f"a,b\n1.5,{cells[0]}\n2.5,{cells[1]}\n", encoding="utf-8")
    assert "mixes units" in run("table.csv", "-k", 1, code=2)


def test_arff_rows_as_weka_reads_them(run):
    head = "@relation t\n@attribute a numeric\n@attribute k {x 'y, % z'}\n@attribute b numeric\n@data\n"
    Path("t.arff").write_text(head + "1\tx\t2 % first\n3 , 'y, % z' 4, {5}\n% none\n{0 5 2 6} {2}\n")
    assert list(read_table(Path("t.arff")).columns[1]) == ["x", "y, % z", "x"]
    record = run("t.arff", "-k", 1)
    assert (record["weights"], record["centers"]) == ([8], [[3.25, 4.25]])


@pytest.mark.parametrize("name", ["rows.csv", "rows.npy"])
def test_a_zip_from_macos(run, name):
    np.savetxt("rows.csv", THREE_ROWS, fmt="%.1f"), np.save("rows.npy", THREE_ROWS)
    with zipfile.ZipFile("packed.zip", "w") as archive:
        archive.write(name, f"folder/{name}")
        for litter in (f"__MACOSX/folder/._{name}", f"folder/._{name}", "folder/.DS_Store"):
            archive.writestr(litter, b"\0\5\26\7")
    assert run("packed.zip", "-k", 1)["centers"] == [[3, 4]]


def test_a_parquet_tensor(run):
    tensors = pyarrow.FixedShapeTensorArray.from_numpy_ndarray(np.arange(12.5, 24).reshape(3, 2, 2))
    parquet.write_table(pyarrow.table({"t": tensors, "m": [[[0.5], [1.5]]] * 3}), "t.parquet")
    assert run("t.parquet", "-k", 1)["centers"] == [[16.5, 17.5, 18.5, 19.5, 0.5, 1.5]]
