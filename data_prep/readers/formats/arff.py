"""Reads Weka's ARFF files, dense or sparse."""

import re

import numpy as np

from data_prep.readers.formats.source import Source
from data_prep.readers.table.kinds import BOOLEANS, TEXT, VECTORS, kind_of
from data_prep.readers.table.table import ROW_WEIGHTS, ReadOptions, Table
from data_prep.readers.text.encoding import as_utf8

_ATTRIBUTE = re.compile(r"""(?i)@attribute\s+("[^"]*"|'(?:[^'\\]|\\.)*'|[^\s{]+)\s*(.*)""")
_QUOTED = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_TOKEN = re.compile(rf"{_QUOTED}|%.*|[{{}},]|[^\s{{}},%]+")
_NUMERIC = ("numeric", "real", "integer")


def read_arff(source: Source, options: ReadOptions) -> Table:
    import arff

    content, notes = as_utf8(source.name, source.read(), options.encoding)
    lines = [line.strip() for line in content.decode().split("\n")]
    with source.reading_as("ARFF file"):
        kinds = _declare_as_strings(lines)
        source.check_shape(len(lines), len(kinds))
        weights = _tidy_rows(lines)
        try:
            relation = arff.load(lines)
        except arff.ArffException as error:
            # Its own message is a format string that a % in the file breaks.
            problem = re.sub(r"(?<=.)([A-Z])", r" \1", type(error).__name__).lower()
            raise ValueError(f"{problem} at line {error.line}") from error
    names = [name for name, _ in relation["attributes"]]
    columns = [[cell or "" for cell in column] for column in zip(*relation["data"], strict=True)]
    others = (index for index, kind in enumerate(kinds) if columns and not kind.startswith(_NUMERIC))
    as_text = {index: TEXT for index in others if kind_of(columns[index]) not in (BOOLEANS, VECTORS)}
    table = Table(source.name, names, list(columns), not_features=as_text, notes=notes)
    if columns and set(weights) != {1}:
        table.add_column("instance weight", np.array(weights), ROW_WEIGHTS)
    return table


def _tidy_rows(lines: list[str]) -> list[float]:
    """Rewrite the rows with commas alone, as the library needs, and return their weights.

    Weka also parts values by spaces and tabs, and lets a row end in a weight such as {5}, and in a comment.
    """
    first, weights = next(index for index, line in enumerate(lines) if line.lower().startswith("@data")) + 1, []
    for index in range(first, len(lines)):
        tokens = [token for token in _TOKEN.findall(lines[index]) if token[0] != "%"]
        is_weighted = len(tokens) > 3 and tokens[-3::2] == ["{", "}"]
        if tokens:
            weights.append(float(tokens[-2]) if is_weighted else 1.0)
        tokens = tokens[: -4 if tokens[-4] == "," else -3] if is_weighted else tokens
        if tokens[:1] == ["{"] and tokens[-1] == "}":
            words = [token for token in tokens[1:-1] if token != ","]
            lines[index] = "{" + ",".join(" ".join(words[place : place + 2]) for place in range(0, len(words), 2)) + "}"
        else:
            lines[index] = _with_commas(tokens)
    return weights


def _with_commas(tokens: list[str]) -> str:
    return "".join(
        "," * (before != "," != token) + token for before, token in zip([",", *tokens], tokens, strict=False)
    )


def _declare_as_strings(lines: list[str]) -> list[str]:
    """Return the attributes' types, and have the library keep the cells as text.

    It knows no dates, and would cut the fraction from a value that is declared an integer.
    """
    kinds: list[str] = []
    for index, line in enumerate(lines):
        if line.lower().startswith("@data"):
            return kinds
        if line.lower().startswith("@relation"):
            lines[index] = "@relation table"
        elif declared := _ATTRIBUTE.match(line):
            name, kind = declared.groups()
            if not kind.lower().startswith((*_NUMERIC, "{", "string", "date")):
                raise ValueError(f"the attribute {name} at line {index + 1} has the type {kind!r}, which is not read")
            kinds.append(kind.lower())
            # A sparse row leaves out the first value of a nominal attribute, so the library must know them.
            values = _with_commas(_TOKEN.findall(kind[1 : kind.rfind("}")]))
            lines[index] = f"@attribute {name} " + (f"{{{values}}}" if kind[0] == "{" else "string")
    raise ValueError("it has no @data line")
