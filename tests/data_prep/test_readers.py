import json
import re

import flowio
import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from data_prep.readers import ReadOptions, read_table, select_features

VALUES = [[1.5, -2.0], [3.25, 4.0], [5.0, 1200.5], [7.5, 0.125]]
CLEAN = "größe,b\n1.5,-2\n3.25,4\n5,1200.5\n7.5,0.125\n"


@pytest.fixture
def read(tmp_path):
    def features(content, columns=None, **options):
        (tmp_path / "table.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
        return select_features(read_table(tmp_path / "table.csv", ReadOptions(**options)), columns)

    return features


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(encoding) for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", "   "),
        CLEAN.replace(",", " , "),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace(",", ";").replace(".", ",").replace("1200", "1.200"),
        CLEAN.replace("1200.5", '"1,200.5"').replace("-", "−"),
        CLEAN.replace("3.25", "\uff13\uff0e\uff12\uff15"),
        "sep=|\n" + CLEAN.replace(",", "|"),
        "Survey 7\n\n" + CLEAN,
        "Survey,\nExported,2024\n,\n" + CLEAN,
        "# " + CLEAN,
        CLEAN.replace("\n", "\n\n,\n"),
        CLEAN.replace("\n", ",\n"),
        CLEAN.replace(",b\n", ",b\ncm,kg\n"),
        "id,größe,name,b\n17,1.5,a,-2\n4,3.25,b,4\n99,5,c,1200.5\n23,7.5,d,0.125\n",
        "ID,größe,b\n17.0,1.5,-2\n4.0,3.25,4\n99.0,5,1200.5\n23.0,7.5,0.125\n",
        "größe,b,tags\n1.5,-2,a;7\n3.25,4,b;1\n5,1200.5,c;2\n7.5,0.125,d;9\n",
        ",größe,b\n0,1.5,-2\n2,3.25,4\n3,5,1200.5\n7,7.5,0.125\n",
        '"größe","b"\n"1",1.5,-2\n"2",3.25,4\n"3",5,1200.5\n"4",7.5,0.125\n',
    ],
)
def test_a_file_as_people_save_it_reads_like_a_clean_one(read, content):
    features = read(content)
    assert features.values.tolist() == VALUES
    assert [features.table.names[index] for index in features.used] == ["größe", "b"]


@pytest.mark.parametrize("top", ["", "My title\n", "0,1\n"])
def test_without_names_no_row_is_lost(read, top):
    assert read(top + CLEAN.split("\n", 1)[1]).values.tolist() == VALUES


@given(
    st.lists(st.lists(st.floats(-1e9, 1e9).filter(lambda x: x % 1), min_size=3, max_size=3), min_size=2, max_size=9),
    st.sampled_from([(",", "."), (";", ","), ("\t", ","), ("\t", "."), (" ", ".")]),
    st.booleans(),
)
def test_numbers_survive_a_round_trip(tmp_path_factory, rows, dialect, has_header):
    delimiter, decimal = dialect
    rows = [*rows, [0.5, 0.25, 0.75]]
    lines = [["x", "y", "z"]] * has_header + [[repr(value).replace(".", decimal) for value in row] for row in rows]
    file = tmp_path_factory.mktemp("trip") / "table.txt"
    file.write_text("\n".join(delimiter.join(line) for line in lines))
    assert select_features(read_table(file)).values.tolist() == rows


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (CLEAN.replace("3.25", ""), "row 2 (line 3 of the file), column 'größe': the value is missing"),
        (CLEAN.replace("1200.5", "NA"), "row 3 (line 4 of the file), column 'b': the value is missing"),
        (CLEAN.replace("1.5,-2", "NA,NA"), "row 1 (line 2 of the file), column 'größe': the value is missing"),
        ("1.5,\n2.5,3\n4.5,5\n6.5,1\n", "row 1 (line 1 of the file), column 'column 2': the value is missing"),
        (CLEAN.replace("3.25", "3.2x"), "'3.2x' is not a finite number"),
        (CLEAN.replace("3.25", "inf"), "'inf' is not a finite number"),
        (CLEAN.replace("3.25", "3,25"), "line 3: there are 3 cells where 2 were expected"),
        ("a;b\n1,234;5\n2,345;7\n", "--decimal"),
        ("height\n1,5\n2,25\n3,5\n", "--delimiter"),
        ("country,2019,2020\nA,1.5,2\nB,3,4\n", "--header or --no-header"),
        ("name,x\na,1.5\nb,2.5\nc,3.5\nd,4.5\nSource,a survey\n", "--skip-footer 1"),
        ("a,b\nx,y\n", "no column of numbers"),
        ("", "is empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(1, 200)), "not a text"),
    ],
)
def test_what_is_missing_or_ambiguous_is_named(read, content, cause):
    with pytest.raises(ValueError, match=re.escape(cause)):
        read(content)


def test_options_settle_ambiguity(read):
    assert read("a;b\n1,234;5\n", decimal=",").values.tolist() == [[1.234, 5]]
    assert read("a;b\n1,234;5\n", decimal=".").values.tolist() == [[1234, 5]]
    assert read("height\n1,5\n2,25\n", delimiter=";").values.tolist() == [[1.5], [2.25]]
    assert read("c,2019,2020\nA,1.5,2\n", header=True).values.tolist() == [[1.5, 2]]
    assert read("c,2019,2020\nA,1.5,2\n", header=False).values.tolist() == [[2019, 2020], [1.5, 2]]
    assert read("name,x\na,1.5\nTotal,1.5\n", skip_footer=1).values.tolist() == [[1.5]]
    assert read("рост\n1.5\n".encode("cp1251"), encoding="cp1251").table.names == ["рост"]


def test_columns_are_chosen_by_name_position_or_range_and_transformed(read):
    content = "id,a,b,c,note\n1,10,0.5,7,x\n2,30,1.5,7,y\n"
    assert read(content).describe() == ["Columns used: a, b, c", "Columns left out: id (an id), note (text)"]
    assert read(content, ["B:c", 1]).values.tolist() == [[1, 0.5, 7], [2, 1.5, 7]]
    table = read(content).table
    np.testing.assert_allclose(select_features(table, exclude=["b", "c"], asinh=5).values, np.arcsinh([[2], [6]]))
    assert select_features(table, standardize=True).values.tolist() == [[-1, -1, 0], [1, 1, 0]]
    with pytest.raises(ValueError, match="It has: id, a, b, c, note"):
        read(content, ["d"])


def test_a_workbook_with_a_cover_sheet_and_a_title(tmp_path):
    workbook = openpyxl.Workbook()
    workbook.active.append(["Read me"])
    sheet = workbook.create_sheet("data")
    for row in ([None, "Survey"], [], [None, "a", "b"], *([None, *row] for row in VALUES)):
        sheet.append(row)
    workbook.save(tmp_path / "book.xlsx")
    table = read_table(tmp_path / "book.xlsx")
    assert select_features(table).values.tolist() == VALUES
    assert "Read the sheet 'data'" in table.notes[0]
    with pytest.raises(ValueError, match="It has: Sheet, data"):
        read_table(tmp_path / "book.xlsx", ReadOptions(sheet="other"))


def test_npy_files(tmp_path):
    file = tmp_path / "array.npy"
    np.save(file, np.array(VALUES, dtype=np.float32))
    assert select_features(read_table(file)).values.tolist() == VALUES
    for array, cause in [
        ([[1, np.nan], [2, 3]], "row 1, column 'column 2'"),
        (np.ones((2, 2, 2)), "two axes"),
        ([{}], "plain numbers"),
    ]:
        np.save(file, array)
        with pytest.raises(ValueError, match=cause):
            select_features(read_table(file))


@pytest.fixture
def fcs(tmp_path):
    """Its second channel exceeds $PnR."""
    with (tmp_path / "cells.fcs").open("wb") as stream:
        flowio.create_fcs(stream, [0, 1e7, 2, 1, 3, 4], ["Time", "Nd145Di", "Nd146Di"], ["", "CD4", "CD8"])
    return tmp_path / "cells.fcs"


def shift_end_offset(file, by, in_header=True, in_text=True):
    content = file.read_bytes()
    end = int(content[34:42])
    if in_header:
        content = content[:34] + b"%8d" % (end + by) + content[42:]
    if in_text:
        content, count = re.subn(rb"(?i)(ENDDATA.0*)%d" % end, rb"\g<1>%d" % (end + by), content)
        assert count == 1
    file.write_bytes(content + b"\0" * 8)


def test_fcs_channels_by_name_or_marker_and_unclipped(fcs):
    table = read_table(fcs)
    assert flowio.FlowData(fcs).pnr_values[1] < 1e7
    assert select_features(table).values.tolist() == [[1e7, 2], [3, 4]]
    assert table.find("CD8") == table.find("Nd146Di") == 2
    with pytest.raises(ValueError, match=re.escape("It has: Time, Nd145Di (CD4), Nd146Di (CD8)")):
        table.find("CD3")


@pytest.mark.parametrize(("by", "in_header", "in_text"), [(1, True, True), (-1, True, False), (1, False, True)])
def test_an_fcs_offset_wrong_by_one_is_read_with_a_warning(fcs, by, in_header, in_text):
    shift_end_offset(fcs, by, in_header, in_text)
    with pytest.warns(UserWarning, match="offset is wrong"):
        assert select_features(read_table(fcs)).values.tolist() == [[1e7, 2], [3, 4]]


@pytest.mark.parametrize(
    "damage", [lambda file: shift_end_offset(file, -3), lambda file: file.write_bytes(file.read_bytes()[:-9])]
)
def test_an_fcs_whose_size_disagrees_is_refused_by_name(fcs, damage):
    damage(fcs)
    with pytest.raises(ValueError, match=r"cells\.fcs is not a readable FCS file"):
        read_table(fcs)


def test_instrument_files(shared_data):
    expected = json.loads((shared_data / "fcs/expected_from_flowio.json").read_text())
    assert len(expected) == 5
    for name, facts in expected.items():
        table = read_table(shared_data / "fcs" / name)
        assert (table.names, table.n_rows) == (facts["names"], facts["events"])
        np.testing.assert_allclose(np.sum(table.columns, axis=1), facts["column_sums"], rtol=1e-6)
