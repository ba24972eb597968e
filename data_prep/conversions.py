"""Each function turns the published files of a data set into the arrays of its .npz. `registry.toml` names them."""

import json
from pathlib import Path

import numpy as np
from PIL import Image

from data_prep import himc
from data_prep.readers import read_table

Arrays = dict[str, np.ndarray]

_NILSSON_MARKERS = (4, 5, 6, *range(8, 18))  # The channels that hold protein markers, counted from 0.


def numeric_attributes(file: Path) -> Arrays:
    table = read_table(file)
    numeric = [index for index in range(len(table.names)) if index not in table.not_features]
    return {"X": np.column_stack([table.numbers(index) for index in numeric]).astype(np.float64)}


def rows_of_text(file: Path) -> Arrays:
    return {"X": np.loadtxt(file)}


def tsplib_coordinates(file: Path) -> Arrays:
    nodes = file.read_text(encoding="utf-8").partition("NODE_COORD_SECTION")[2].partition("EOF")[0]
    return {"X": np.array(nodes.split(), np.float64).reshape(-1, 3)[:, 1:]}


def cluto_counts(file: Path) -> Arrays:
    """Return what `scipy.sparse.save_npz` would. After the shape, a line has a count, then columns and values."""
    shape, *lines = file.read_text(encoding="utf-8").strip().splitlines()
    rows = [np.array(line.split()[1:], np.float64).reshape(-1, 2) for line in lines]
    columns, counts = np.vstack(rows).T
    return {
        "format": np.array(b"csr"),
        "shape": np.array(shape.split(), np.int64),
        "data": counts.astype(np.float32),
        "indices": columns.astype(np.int32),
        "indptr": np.cumsum([0, *map(len, rows)], dtype=np.int32),
    }


def nilsson_markers(file: Path) -> Arrays:
    table = read_table(file)
    return {"X": np.column_stack([table.numbers(index) for index in _NILSSON_MARKERS]).astype(np.float32)}


def himc_populations(*files: Path) -> Arrays:
    """Join the cells of one FCS file for each gated population, whose name ends that of the file."""
    cells = [himc.read_markers(file) for file in files]
    return {
        "format_version": np.array(himc.FORMAT_VERSION),
        "X": np.vstack(cells),
        "y": np.repeat(np.arange(len(cells)), list(map(len, cells))),
        "classes": np.array([file.stem.partition("HIMCctrl_")[2] for file in files]),
        "markers": np.array(himc.MARKERS),
    }


def pixels(file: Path) -> Arrays:
    return {"X": np.asarray(Image.open(file).convert("RGB")).reshape(-1, 3)}


def token_embeddings(file: Path) -> Arrays:
    """Read a safetensors file of one float16 tensor: the length of a JSON header, that header, and the values."""
    content = file.read_bytes()
    start = 8 + int.from_bytes(content[:8], "little")
    shape = json.loads(content[8:start])["embedding.weight"]["shape"]
    return {"X": np.frombuffer(content, "<f2", offset=start).reshape(shape)}


def gene_expression(file: Path) -> Arrays:
    import h5py

    with h5py.File(file) as stored:
        return {"X": stored["X"][:]}
