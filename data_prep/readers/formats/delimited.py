"""Reads CSV and other delimited text."""

import csv
import io
import re
from dataclasses import replace
from itertools import islice

from data_prep.readers.formats.source import Source
from data_prep.readers.table import numbers
from data_prep.readers.table.table import ReadOptions, Table
from data_prep.readers.text.body import read_body, split
from data_prep.readers.text.encoding import as_utf8
from data_prep.readers.text.header import LAYOUT_ROWS
from data_prep.readers.text.layout import find_layout, make_table

_DELIMITERS = "\t;|, "  # In order of precedence: commas and spaces also occur inside cells.
_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " "}
_BARE_LIST = rb"[\[{][-+.\deE, ]*+[\]}]"
_ENCLOSED = re.compile(rb'(?<![^\n\t;|, ])(?:"(?:[^"\n]|"")*+"|%s)' % _BARE_LIST)
_SNIFFED_LINES, _SNIFFED_BYTES = 300, 1 << 18
_LONGEST_CELL = 1 << 24  # A printed vector or a document can pass the csv module's own limit.
_FEWEST_STATED_ROWS = 6  # With fewer, a first row of data could equal the table's shape by chance.


def read_delimited(source: Source, options: ReadOptions) -> Table:
    content, notes = as_utf8(source.name, source.read(), options.encoding)
    delimiter = _DELIMITER_NAMES.get(options.delimiter or "", options.delimiter)
    if declared := re.match(rb'"?sep=([ -~\t])"?[,;\t]*(?=\n)', content):  # Excel's hint.
        delimiter, content = delimiter or declared[1].decode(), content[declared.end() :]
    if delimiter is not None and len(delimiter) != 1:
        raise ValueError(f"The delimiter must be one character, 'tab' or 'space', not {delimiter!r}.")
    is_open = options.header is None and options.header_line is None
    if is_open and _begins_with_its_shape(content):
        content = content[content.index(b"\n") :]
        notes.append("Skipped line 1, which gives the numbers of rows and columns.")
    usual_limit = csv.field_size_limit(_LONGEST_CELL)
    try:
        delimiter = delimiter or _sniff(content, source.name)
        content = _with_lists_quoted(content, delimiter)
        if is_open and _has_quoted_numbers_for_names(content, delimiter):
            options = replace(options, header=True)
        return _read(source, content, delimiter, notes, options)
    except csv.Error as error:
        raise ValueError(f"{source.name} is not a well-formed table: {error}. Look for an unclosed quote.") from error
    finally:
        csv.field_size_limit(usual_limit)


def _read(source: Source, content: bytes, delimiter: str, notes: list[str], options: ReadOptions) -> Table:
    """Find the layout in the first rows, and then read the body."""
    rows, n_filled = {}, 0
    for line, cells in split(content, delimiter):
        rows[line] = cells
        if (n_filled := n_filled + any(cells)) > LAYOUT_ROWS + options.skip_footer:
            break
    layout = find_layout(source.name, rows, delimiter, options)
    return make_table(source.name, layout, read_body(source.name, content, delimiter, layout, options), notes)


def _sniff(content: bytes, source: str) -> str:
    """Guess the delimiter: take the first that splits most of the leading lines outside quotes and lists."""
    filled = (line for line in io.BytesIO(content) if line.strip(b' \t\n;|,"'))
    head = _ENCLOSED.sub(b"text", b"".join(islice(filled, _SNIFFED_LINES)))
    cuts = {}
    for delimiter in _DELIMITERS:
        try:
            rows = [cells for _, cells in split(head, delimiter) if any(cells)]
        except csv.Error:
            continue
        tail = rows[len(rows) // 2 :]
        if 2 * sum(len(cells) > 1 for cells in tail) > len(tail):
            cuts[delimiter] = rows
    if not cuts:
        return "\t"
    delimiter, rows = next(iter(cuts.items()))
    if len(rows[0]) > 1:
        return delimiter
    if delimiter == "," and all(re.fullmatch(r"-?\d+(,\d+)?", ",".join(row)) for row in rows[1:]):
        raise ValueError(
            f"{source} may be one column with decimal commas, or two columns below a title. "
            "Pass --delimiter ';' for the first or --delimiter ',' for the second."
        )
    # One that misses the first line may stand inside cells, as in a list of tags, if another cuts all lines alike.
    return next((other for other in cuts if other != " " and len(set(map(len, cuts[other]))) == 1), delimiter)


def _with_lists_quoted(content: bytes, delimiter: str) -> bytes:
    """Put quotes around the cells that hold a list of numbers, where the delimiter would cut them."""
    if delimiter not in ", ":
        return content
    edges = delimiter.encode() + b"\n"
    cells = re.compile(rb'(?<![^%s]) *+(?:"(?:[^"]++|"")*+"|(%s) *?(?![^%s]))' % (edges, _BARE_LIST, edges))
    if not any(cell[1] for cell in cells.finditer(content, 0, _SNIFFED_BYTES)):
        return content
    return cells.sub(lambda cell: b'"%s"' % cell[1] if cell[1] else cell[0], content)


def _begins_with_its_shape(content: bytes) -> bool:
    """Tell whether the first line is `n d`, as in the instances of the K-means literature."""
    stated = re.match(rb"[ \t]*(\d{1,12})[ \t]+(\d{1,12})[ \t]*\n\s*(.*)", content)
    if not stated or len(stated[3].split()) != int(stated[2]) or int(stated[1]) < _FEWEST_STATED_ROWS:
        return False
    return sum(not line.isspace() for line in io.BytesIO(content)) == int(stated[1]) + 1


def _has_quoted_numbers_for_names(content: bytes, delimiter: str) -> bool:
    """Tell whether the first line is a header of quoted numbers above unquoted ones.

    R writes such files, since it quotes every name and no number.
    """
    lines = (line.decode().strip() for line in io.BytesIO(content) if not line.isspace())
    first, second = (next(lines, "").split(delimiter) for _ in range(2))
    pattern = r'"[^"]*"' if first[0] == '""' else r'"\d+"'
    is_quoted = len(first) > 1 and all(re.fullmatch(pattern, cell) for cell in first)
    return is_quoted and any(numbers.is_number(cell[1:-1]) for cell in first) and any(map(numbers.is_number, second))
