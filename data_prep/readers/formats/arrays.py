"""Reads NPY, NPZ and MAT files, and turns a matrix from any format into a table."""

import io
import math
import os
import zipfile
from collections.abc import Callable, Sequence
from typing import IO, Any

import numpy as np

from data_prep.readers.formats.source import Source, is_litter
from data_prep.readers.table.kinds import TEXT
from data_prep.readers.table.store import OpenFile, StoredArray, runs
from data_prep.readers.table.table import ReadOptions, Table
from data_prep.readers.wording import listed

ANNOTATION = "an annotation"

_SPARSE_KEYS = {"format", "shape", "data"}  # In every file of scipy.sparse.save_npz.
_USUAL_NAMES = ("X", "data", "features")
_MAT_NUMBERS = ("double", "single", "int", "uint", "logical", "sparse")

Shapes = dict[str, tuple[int, ...]]


def read_npy(source: Source, options: ReadOptions) -> Table:
    size = source.size
    with source.reading_as("NPY file of plain numbers"):
        (shape, is_by_columns, dtype), offset = _npy_header(source.stream), source.stream.tell()
        if not dtype.hasobject and size < offset + math.prod(shape) * dtype.itemsize:
            raise ValueError(f"it is cut short, and cannot hold an array of the shape {shape}")
    is_plain = len(shape) in (1, 2) and dtype.kind in "biuf" and 0 not in shape
    source.store.expect(source.name, 8 * math.prod(shape) if is_plain else 0)
    if is_plain and source.store.is_streaming and isinstance(source.stream, io.BufferedReader):
        file = OpenFile(os.fdopen(os.dup(source.stream.fileno()), "rb"))
        matrix = StoredArray(file, offset, (shape[0], math.prod(shape[1:])), dtype)
        return _streamed_table(source, matrix, is_by_columns)
    source.check_size(size, "holds")
    with source.reading_as("NPY file of plain numbers"):
        source.stream.seek(0)
        array = np.load(source.stream, allow_pickle=False)
    return matrix_table(source, array)


def _streamed_table(source: Source, matrix: StoredArray, is_by_columns: bool) -> Table:
    """Copy the columns of a matrix that is stored by rows, since one of them is as slow to read as all."""
    (n_rows, width), dtype = matrix.shape, matrix.dtype
    if is_by_columns:
        offsets = (matrix.offset + j * n_rows * dtype.itemsize for j in range(width))
        return Table(source.name, _numbered(width), [StoredArray(matrix.file, at, (n_rows,), dtype) for at in offsets])
    columns = [source.store.empty((n_rows,), dtype) for _ in range(width)]
    for rows in runs(n_rows, width):
        for column, values in zip(columns, matrix[rows].T, strict=True):
            column[rows] = values
    return Table(source.name, _numbered(width), columns, matrix=matrix)


def _numbered(width: int) -> list[str]:
    return [f"column {place}" for place in range(1, width + 1)]


def read_npz(source: Source, options: ReadOptions) -> Table:
    with source.reading_as("NPZ file"):
        archive = np.load(source.stream, allow_pickle=False)
        shapes = {name: _stored_shape(archive.zip, name) for name in archive.files if not is_litter(name)}

    def load(name: str) -> Any:
        with source.reading_as("NPZ file of plain numbers"):
            return archive[name]

    if shapes.keys() >= _SPARSE_KEYS and shapes["format"] == () and options.array is None:
        from scipy.sparse import load_npz

        with source.reading_as("sparse NPZ file"):
            source.stream.seek(0)
            matrix = load_npz(source.stream)
        return matrix_table(source, matrix)
    return _from_arrays(source, {name: shape for name, shape in shapes.items() if shape}, load, options.array)


def read_mat(source: Source, options: ReadOptions) -> Table:
    from scipy.io import loadmat, whosmat

    with source.reading_as("MAT file"):
        variables = whosmat(source.stream)
    # MATLAB has no vectors, only matrices of one row or one column.
    shapes = {
        name: (math.prod(shape),) if len(shape) == 2 and 1 in shape else shape
        for name, shape, kind in variables
        if kind.startswith(_MAT_NUMBERS) and math.prod(shape) > 1
    }
    if not shapes:
        held = listed(f"{name} ({kind})" for name, _, kind in variables) or "nothing"
        raise ValueError(f"{source.name} is a MAT file with no matrix of numbers. It holds: {held}.")

    def load(name: str) -> Any:
        with source.reading_as("MAT file"):
            array = loadmat(source.stream, variable_names=[name])[name]
            return array.reshape(shapes[name]) if isinstance(array, np.ndarray) else array

    return _from_arrays(source, shapes, load, options.array)


def matrix_table(source: Source, matrix: Any, names: Sequence[str] | None = None) -> Table:
    """Make a table from a dense or sparse matrix, a vector or a record array."""
    if matrix.ndim not in (1, 2) or 0 in matrix.shape:
        raise ValueError(
            f"{source.name} must hold an array with one or two axes and at least one value, not shape {matrix.shape}."
        )
    source.check_shape(matrix.shape[0], math.prod(matrix.shape[1:]), "Cluster its leading principal components.")
    notes = []
    if hasattr(matrix, "toarray"):
        with source.reading_as("sparse matrix"):
            if hasattr(matrix, "check_format"):
                matrix.check_format()
            matrix = matrix.toarray()
        notes.append(f"The sparse matrix was made dense, which takes {math.ceil(8 * matrix.size / 2**20):,} MiB.")
    if matrix.dtype.names:
        names, columns = matrix.dtype.names, [matrix[name] for name in matrix.dtype.names]
    else:
        columns = list(matrix.reshape(len(matrix), -1).T)
    if any(column.ndim != 1 or column.dtype.kind in "cV" for column in columns):
        raise ValueError(f"{source.name} holds complex numbers or nested fields. Save real columns.")
    names = _numbered(len(columns)) if names is None else list(names)
    return Table(source.name, names, [_as_column(column) for column in columns], notes=notes)


def annotate(table: Table, name: str, values: np.ndarray) -> None:
    """Add a column that describes the rows, and is clustered only if it is named."""
    table.add_column(name, _as_column(values), ANNOTATION if values.dtype.kind in "biuf" else TEXT)


def _as_column(values: np.ndarray) -> np.ndarray | list[str]:
    if values.dtype.kind == "S":
        return [cell.decode(errors="replace") for cell in values.tolist()]
    return values if values.dtype.kind in "biuf" else [str(cell) for cell in values]


def _npy_header(stream: IO[bytes]) -> tuple[tuple[int, ...], bool, np.dtype]:
    """Read the shape, whether the array is stored by columns, and the type. The stream is left at the first value."""
    is_first_version = np.lib.format.read_magic(stream) == (1, 0)
    read = np.lib.format.read_array_header_1_0 if is_first_version else np.lib.format.read_array_header_2_0
    return read(stream)


def _stored_shape(archive: zipfile.ZipFile, name: str) -> tuple[int, ...]:
    """Return the shape of an array in an NPZ file, or () if the array is pickled."""
    with archive.open(f"{name}.npy") as stream:
        shape, _, dtype = _npy_header(stream)
    return () if dtype.hasobject else shape


def _from_arrays(source: Source, shapes: Shapes, load: Callable[[str], Any], wanted: str | None) -> Table:
    """Make a table from the wanted array, or else from the likeliest one.

    Any vector that has a value for each row of that array becomes a further column.
    """
    described = {name: f"{name} ({' × '.join(map(str, shape))})" for name, shape in shapes.items()}
    if not shapes or (wanted is not None and wanted not in shapes):
        what = "of plain numbers" if wanted is None else repr(wanted)
        raise ValueError(f"{source.name} has no array {what}. It has: {listed(described.values()) or 'none'}.")
    # An array of more axes is not passed over for a vector: that would cluster the classes of a set of images.
    name = wanted or max(
        shapes, key=lambda name: (len(shapes[name]) > 1, name in _USUAL_NAMES, math.prod(shapes[name]))
    )
    if len(shapes[name]) > 2:
        raise ValueError(f"{source.name}: {described[name]} has more than two axes. Reshape it, or pass --array.")
    beside = [other for other, shape in shapes.items() if other != name and shape == shapes[name][:1]]
    source.check_shape(shapes[name][0], math.prod(shapes[name][1:]) + len(beside))
    table = matrix_table(source, load(name))
    if len(shapes[name]) == 1 and table.names == ["column 1"]:
        table.names = [name]
    for other in beside:
        if isinstance(vector := load(other), np.ndarray) and vector.dtype.kind not in "cV":
            annotate(table, other, vector)
    if len(shapes[name]) == 1 and wanted is None:
        table.not_features.clear()  # Vectors alone are the columns of one table.
    if wanted is None and (others := [text for other, text in described.items() if other not in (name, *beside)]):
        table.notes.insert(0, f"Read the array {described[name]}, not {listed(others)}. --array chooses another.")
    return table
