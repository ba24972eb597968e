"""A long table has its numbers parsed in bulk, and a short one keeps its text. Python's csv module checks the cells."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from data_prep.readers import ReadOptions, read_table, select_features
from data_prep.readers.formats import delimited
from data_prep.readers.table.pieces import ParsedCells
from data_prep.readers.text import body

ODD_CELLS = [
    *("", "NA", "n/a", "-", ".", "nan", "-nan", "inf", "True", "x", "Total", " 7 ", "007", "+7", "1e3", "1e", "1_0"),
    *("0x10", "1d3", "1.200", "1,200", "1.200,5", "1,200.5", "1 200", "−3", "12%", "1e999", "-0", "-999"),
    *('"4"', '""', '"a\nb"', '"a""b"', 'a"b', '"4" ', '"4"5', '"open', "9007199254740993", "1" * 25, "é", "\t"),
]


def outcome(file, options):
    """All that a user could see of a file."""
    try:
        table = read_table(file, options)
        seen = [table.names, [list(column) for column in table.columns], list(table.lines), table.notes]
        features = select_features(table, drop_missing=True)
    except ValueError as error:
        return str(error)
    return seen, features.values.tolist(), features.left_out, features.notes, features.doubts


@settings(max_examples=150)
@given(
    st.sampled_from([(",", "."), (";", ","), (";", "."), ("\t", ","), ("\t", "."), (" ", "."), ("|", ".")]),
    st.sampled_from(["{:.2f}", "{:.3f}", "{:.0f}", "{!r}"]),
    st.lists(st.tuples(st.integers(12, 39), st.integers(0, 4), st.sampled_from(ODD_CELLS)), max_size=3),
    st.lists(st.tuples(st.integers(12, 40), st.sampled_from(["", " ", "|||", "NA|NA|NA|NA", "5|6"])), max_size=2),
    st.sampled_from(["", "|a|b|name\n", "Title\n\nid|a|b|name\n"]),
    st.sampled_from(["", "\n", "\n\n"]),
    st.integers(0, 1),
)
def test_long_and_short_tables_are_read_alike(tmp_path_factory, dialect, style, odd_cells, odd_lines, top, end, footer):
    delimiter, decimal = dialect
    values = (1 + 8 * np.random.default_rng(0).random((40, 2))).tolist()
    rows = [[str(i), *(style.format(x).replace(".", decimal) for x in row), f"n{i}"] for i, row in enumerate(values)]
    for row, column, cell in odd_cells:
        rows[row][column : column + 1] = [cell]
    lines = ["|".join(row) for row in rows]
    for row, line in odd_lines:
        lines.insert(row, line)
    file = tmp_path_factory.mktemp("bulk") / "table.txt"
    file.write_text((top + "\n".join(lines) + end).replace("|", delimiter), encoding="utf-8")
    options = ReadOptions(skip_footer=footer, missing=("-999",))
    expected = outcome(file, options)
    if not isinstance(expected, str) and "doubled" not in str(expected[0][3]):
        names, columns, line_numbers, _ = expected[0]
        records = dict(body.split(file.read_bytes(), delimiter))
        cells = [[*records[line], *[""] * len(names)][: len(names)] for line in line_numbers]
        assert [list(row) for row in zip(*columns, strict=True)] == cells
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(delimited, "LAYOUT_ROWS", 9)
        patch.setattr(body, "LAYOUT_ROWS", 9)
        patch.setattr(body, "_BLOCK_BYTES", 200)
        assert outcome(file, options) == expected


@pytest.mark.parametrize(("delimiter", "decimal"), [(",", "."), (";", ","), (" ", ".")])
def test_a_long_table_is_parsed_in_bulk_and_exactly(tmp_path, delimiter, decimal):
    rng = np.random.default_rng(0)
    values = rng.standard_normal((1500, 2)) * 10.0 ** rng.integers(-20, 20, (1500, 2))
    lines = [
        delimiter.join([f"{i:05}", *(repr(x).replace(".", decimal) for x in row), '"a, b; c"'])
        for i, row in enumerate(values.tolist())
    ]
    lines[1400] = delimiter.join(["01400", "NA", "1", "d"])
    (tmp_path / "long.txt").write_text("\n".join([delimiter.join(["id", "x", "y", "name"]), *lines]))
    table = read_table(tmp_path / "long.txt")
    assert [isinstance(column, ParsedCells) for column in table.columns] == [True, True, True, False]
    assert select_features(table, drop_missing=True).values.tolist() == np.delete(values, 1400, axis=0).tolist()
    assert table.columns[0][7] == "00007"
    with pytest.raises(ValueError, match=r"row 1401 \(line 1402 of the file\), column 'x': the value is missing"):
        select_features(table)
