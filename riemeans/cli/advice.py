"""Words the readers' doubts as warnings, each with the option that would mend its cause."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Self

import numpy as np

from data_prep.readers.selection.features import Doubt, Selection, Topic
from data_prep.readers.wording import as_missing, leaving_out, option, plain

_MOST_IN_OPTION = 8


class Caution(str):
    """This is a note that warns. It is made from its words, and puts "Warning: " before them."""

    def __new__(cls, words: str) -> Self:
        return super().__new__(cls, f"Warning: {words}")


def notes(selection: Selection) -> list[str]:
    """List the notes and the warnings about the chosen rows and columns."""
    return selection.notes + [Caution(doubt.fact + _remedy(selection, doubt)) for doubt in selection.doubts]


@contextmanager
def naming_totals(selection: Selection) -> Iterator[None]:
    """Add to a refusal the warnings about rows, since a row of totals or a fill value is its likely cause."""
    try:
        yield
    except ValueError as error:
        doubts = (doubt for doubt in selection.doubts if doubt.topic in (Topic.TOTAL, Topic.FILL_VALUE))
        warnings = [Caution(doubt.fact + _remedy(selection, doubt)) for doubt in doubts]
        raise ValueError(" ".join([str(error), *warnings])) from error


def excluding_rows(selection: Selection, rows: Sequence[int] | np.ndarray) -> str:
    """Advise leaving out these of the kept rows."""
    return leaving_out(selection.table_rows(rows) + 1, selection.n_rows)


def marking(selection: Selection, value: float) -> str:
    """Advise treating a number as missing. That drops the rows that have it in any column, so all are counted."""
    return as_missing([plain(value)], int(np.count_nonzero(selection.holding([value]))), selection.n_rows)


def _remedy(selection: Selection, doubt: Doubt) -> str:
    """Return the advice that follows a fact. It begins with a space, unless there is none."""
    table, columns = selection.table, doubt.columns
    match doubt.topic:
        case Topic.ROLE if len(columns) < len(selection.used):
            return f" To leave {'it' if len(columns) == 1 else 'them'} out, pass {_excluding(selection, doubt)}"
        case Topic.FEW_VALUES:
            subject = "it" if len(columns) == 1 else "each"
            return f" If {subject} is a code and not a measurement, pass {_excluding(selection, doubt)}"
        case Topic.VECTOR:
            return f" To cluster the vector alone, pass {option('columns', table.fields(columns)[0].argument)}"
        case Topic.BAD_CELLS:
            return table.marker_advice(columns[0]) or " To use the column, mend such cells."
        case Topic.BAD_VECTORS:
            return " To use it, save each vector in full, as in [0.5, 1.25]."
        case Topic.UNITS:
            return " To use it, save plain numbers."
        case Topic.TOTAL:  # One option leaves out all of them, since a total may hide behind its subtotals.
            rows = sorted(row for other in selection.doubts if other.topic == Topic.TOTAL for row in other.rows)
            return excluding_rows(selection, rows)
        case Topic.FILL_VALUE:
            return marking(selection, doubt.value)
    return ""


def _excluding(selection: Selection, doubt: Doubt) -> str:
    return selection.table.excluding(doubt.columns[:_MOST_IN_OPTION]) + " ..." * (len(doubt.columns) > _MOST_IN_OPTION)
