"""From a text file or a workbook to rows of trimmed cells."""

import codecs
import csv
import io
import re
import warnings
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from data_prep.readers.table import ReadOptions

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DELIMITERS = "\t;|, "  # In order of precedence: commas and spaces also occur inside cells.
_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " "}


class Rows(NamedTuple):
    cells: dict[int, list[str]]  # By line number.
    delimiter: str | None  # None for a workbook.
    notes: list[str]


def text_rows(path: Path, options: ReadOptions) -> Rows:
    text, notes = _decode(path, options.encoding)
    text = text.replace("\ufeff", "").rstrip("\x1a\x00").replace("\r\n", "\n").replace("\r", "\n")
    if "\x00" in text:
        raise ValueError(f"{path.name} is not a text, xlsx, NPY or FCS file. If it is text, name its --encoding.")
    delimiter = _DELIMITER_NAMES.get(options.delimiter or "", options.delimiter)
    if declared := re.match(r'"?sep=(.)"?[,;\t]*(?=\n)', text):  # Excel's hint.
        delimiter, text = delimiter or declared[1], text[declared.end() :]
    if delimiter is not None and len(delimiter) != 1:
        raise ValueError(f"The delimiter must be one character, 'tab' or 'space', not {delimiter!r}.")
    try:
        delimiter = delimiter or _sniff(text, path.name)
        return Rows(dict(_split(text, delimiter)), delimiter, notes)
    except csv.Error as error:
        raise ValueError(f"{path.name} is not a well-formed table: {error}. Look for an unclosed quote.") from error


def _decode(path: Path, encoding: str | None) -> tuple[str, list[str]]:
    content = path.read_bytes()
    encoding = encoding or next((name for mark, name in _BYTE_ORDER_MARKS if content.startswith(mark)), None)
    head = content[:400]
    if encoding is None and 4 * head.count(0) > len(head):
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        return content.decode(encoding or "utf-8"), []
    except (UnicodeError, LookupError) as error:
        if encoding is not None:
            raise ValueError(f"{path.name} cannot be read as {encoding}: {error}. Name its --encoding.") from error
    # Digits are the same in every legacy code page, so only names and text can come out wrong.
    note = "The file is not UTF-8, so it was read as Windows-1252. If names look wrong, pass --encoding."
    return content.decode("cp1252", errors="replace"), [note]


def _split(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    stream = io.StringIO(text)
    lines = (line.replace("\t", " ").strip() + "\n" for line in stream) if delimiter == " " else stream
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    line = 1
    for record in reader:
        yield line, [cell.strip() for cell in record]
        line = reader.line_num + 1


def _sniff(text: str, source: str) -> str:
    """The first delimiter that cuts most of the leading lines into the same number of cells."""
    head = text[:1_000_000]
    for delimiter in _DELIMITERS:
        try:
            rows = list(islice((cells for _, cells in _split(head, delimiter) if any(cells)), 300))
        except csv.Error:
            continue
        split = Counter(len(cells) for cells in rows if len(cells) > 1)
        tail = rows[len(rows) // 2 :]
        if not split or 2 * sum(len(cells) > 1 for cells in tail) <= len(tail):
            continue
        if (
            delimiter == ","
            and len(rows[0]) == 1
            and all(re.fullmatch(r"-?\d+(,\d+)?", ",".join(row)) for row in rows[1:])
        ):
            raise ValueError(
                f"{source} may be one column with decimal commas, or two columns below a title. "
                "Pass --delimiter ';' for the first or --delimiter ',' for the second."
            )
        return delimiter
    return "\t"


def spreadsheet_rows(path: Path, options: ReadOptions) -> Rows:
    """The named sheet, or the one with the most rows."""
    import openpyxl

    try:
        with path.open("rb") as stream, warnings.catch_warnings(action="ignore"):
            sheets = {}
            for sheet in openpyxl.load_workbook(stream, read_only=True, data_only=True).worksheets:
                sheet.reset_dimensions()  # Some writers store a wrong size.
                rows = ([_as_text(value) for value in row] for row in sheet.iter_rows(values_only=True))
                sheets[sheet.title] = dict(enumerate(rows, 1))
    except Exception as error:
        raise ValueError(f"{path.name} is not a readable xlsx workbook: {error}") from error
    if options.sheet is not None and options.sheet not in sheets:
        raise ValueError(f"{path.name} has no sheet {options.sheet!r}. It has: {', '.join(sheets)}.")
    sizes = {title: sum(map(any, cells.values())) for title, cells in sheets.items()}
    name = options.sheet or max(sizes, key=sizes.__getitem__)
    others = [title for title, size in sizes.items() if size and title != name and not options.sheet]
    notes = [f"Read the sheet {name!r}, not {', '.join(map(repr, others))}. --sheet chooses another."] if others else []
    return Rows(sheets[name], None, notes)


def _as_text(value: object) -> str:
    return "" if value is None else str(value).strip()
