"""Reads AnnData's .h5ad files. Only the chosen matrix and the tables of names are loaded."""

import math
from typing import Any

import numpy as np

from data_prep.readers.formats.arrays import annotate, matrix_table
from data_prep.readers.formats.source import Source, import_extra
from data_prep.readers.table.table import AN_ID, ReadOptions, Table
from data_prep.readers.wording import listed

_WHAT = "an HDF5 file, perhaps AnnData's .h5ad"


def read_h5ad(source: Source, options: ReadOptions) -> Table:
    h5py = import_extra("h5py", "h5ad", source.name, _WHAT)
    try:
        file = h5py.File(source.stream, "r")
    except (OSError, ValueError, OverflowError) as error:
        raise ValueError(f"{source.name} is a damaged or incomplete HDF5 file: {error}") from error
    read_elem = import_extra("anndata.io", "h5ad", source.name, _WHAT).read_elem
    with file:
        with source.reading_as("h5ad file"):
            if "obs" not in file or "var" not in file:
                raise ValueError(f"it is HDF5 without AnnData's obs and var, and holds {listed(file) or 'nothing'}")
            paths = _matrices(file)
        name = options.array or "X"
        path = name if name in paths.values() else paths.get(name)
        if path is None:
            raise ValueError(f"{source.name} has no matrix {name!r}. --array takes: {listed(paths) or 'none'}.")
        with source.reading_as("h5ad file"):
            shape = [int(size) for size in _shape(file[path])]
            source.check_shape(shape[0], math.prod(shape[1:]), "Choose an embedding, such as --array X_pca.")
            matrix, observations = read_elem(file[path]), read_elem(file["obs"])
            if path.startswith("obsm/"):
                names = [f"{path.removeprefix('obsm/')}_{place + 1}" for place in range(math.prod(shape[1:]))]
            else:
                names = [str(gene) for gene in read_elem(file["raw/var" if path == "raw/X" else "var"]).index]
            if (len(observations), len(names)) != (shape[0], math.prod(shape[1:])):
                raise ValueError(f"the shape of {path}, {shape}, disagrees with obs and var")
            table = matrix_table(source, matrix, names)
            annotate(table, observations.index.name or "obs_names", observations.index.to_numpy(dtype=object))
            table.not_features[len(names)] = AN_ID
            for column, values in observations.items():
                annotate(table, str(column), _as_array(values))
    if options.array is None and len(paths) > 1:
        table.notes.insert(0, f"Read the matrix X. --array chooses another: {listed(list(paths)[1:])}.")
    return table


def _shape(element: Any) -> Any:
    """Return the shape of a dense or sparse matrix, and None for anything else."""
    return element.shape if hasattr(element, "shape") else element.attrs.get("shape")


def _matrices(file: Any) -> dict[str, str]:
    """Map the short name of each matrix that has a row for each observation to its path in the file."""
    paths = {"X": "X", "raw": "raw/X"}
    for group in ("obsm", "layers"):
        for key in file.get(group, ()):
            paths[f"{group}/{key}" if key in paths else key] = f"{group}/{key}"
    return {name: path for name, path in paths.items() if path in file and _shape(file[path]) is not None}


def _as_array(values: Any) -> np.ndarray:
    if isinstance(values.dtype, np.dtype) and values.dtype.kind in "biuf":
        return values.to_numpy()
    return values.astype(object).where(values.notna(), "").to_numpy()
