"""Reads tables from files as people really save them, and chooses what to cluster. See docs/file_formats.md.

`formats` reads a file into a `table`, with the help of `text` where the file has no fixed layout. `selection` then
turns the table into a matrix. A format that has types hands over typed columns, and only text is parsed.
"""

from data_prep.readers.formats.detection import STANDARD_INPUT
from data_prep.readers.formats.parquet import PARQUET_SUFFIXES, import_arrow, is_parquet
from data_prep.readers.formats.reading import FileWarning, read_table
from data_prep.readers.selection.choosing import columns_to_leave_out, gather, select_features
from data_prep.readers.selection.doubts import with_doubts_about_rows
from data_prep.readers.selection.features import CLASSES, LABELS, WEIGHTS, Doubt, Features, Selection, Topic
from data_prep.readers.selection.roundoff import loss
from data_prep.readers.selection.transform import Transform, moments, row_lengths
from data_prep.readers.table.table import ROW_WEIGHTS, ReadOptions, Table

__all__ = [
    "CLASSES",
    "LABELS",
    "PARQUET_SUFFIXES",
    "ROW_WEIGHTS",
    "STANDARD_INPUT",
    "WEIGHTS",
    "Doubt",
    "Features",
    "FileWarning",
    "ReadOptions",
    "Selection",
    "Table",
    "Topic",
    "Transform",
    "columns_to_leave_out",
    "gather",
    "import_arrow",
    "is_parquet",
    "loss",
    "moments",
    "read_table",
    "row_lengths",
    "select_features",
    "with_doubts_about_rows",
]
