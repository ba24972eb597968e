"""Cuts each column of vectors into a column for each part."""

import math
from itertools import product
from typing import Any

import numpy as np

from data_prep.readers.table import kinds
from data_prep.readers.table.column_names import Vector
from data_prep.readers.table.list_cells import Lists, parse_list
from data_prep.readers.table.pieces import Pieces, as_cells, pieces_of
from data_prep.readers.table.store import runs
from data_prep.readers.table.table import Table

RAGGED, TOO_LONG = "lists of different lengths", "sparse vectors that are too long"

_AGREEING = 0.9  # The share of the lists that must have one length. Below it, they are tags or tokens.
_MOST_SPARSE_PARTS = 20_000  # Hashed features have 262,144 by default, and a dense copy would fill the disk.


def cut_vectors(table: Table) -> None:
    """Put the parts of each vector in its place, or mark the column with the reason why it has none."""
    undeclared = (index for index in range(len(table.names)) if index not in table.not_features)
    found = {index: _parts(table, index) for index in undeclared if table.kind(index) == kinds.VECTORS}
    cut = {index: vector_and_parts for index, vector_and_parts in found.items() if vector_and_parts}
    places = table.replace_columns({index: parts for index, (_, parts) in cut.items()})
    table.vectors = [vector._replace(parts=places[index]) for index, (vector, _) in cut.items()]


def _parts(table: Table, index: int) -> tuple[Vector, list[tuple[str, Any]]] | None:
    column, stored, lengths, levels, types, is_sparse = Pieces([table.columns[index]]), [], [], [], set(), False
    for kept, (_, piece) in zip(column.pieces, pieces_of(column), strict=True):
        lists = piece if isinstance(piece, Lists) else Lists.of(map(parse_list, as_cells(piece)))
        stored.append(kept if lists is piece else table.store.put(lists))
        lengths.append(lists.lengths)
        if len(lists.values) or lists.levels:
            levels.append(lists.levels)
            types.add(lists.values.dtype)
        is_sparse |= lists.places is not None
    length = np.concatenate(lengths)
    sizes, counts = np.unique(length[length > 0], return_counts=True)
    if not len(sizes):
        table.not_features[index] = kinds.EMPTY
        return None
    width, shape = int(sizes[counts.argmax()]), [frozenset().union(*depth) for depth in zip(*levels, strict=False)]
    if counts.max() < _AGREEING * counts.sum():
        row = int(((length > 0) & (length != width)).argmax())
        table.not_features[index] = RAGGED
        table.faults[index] = f"The commonest length is {width:,}, and {table.row_name(row)} has {length[row]:,}."
        return None
    if is_sparse and width > _MOST_SPARSE_PARTS:
        table.not_features[index] = TOO_LONG
        table.faults[index] = f"They have {width:,} parts. Reduce them to at most {_MOST_SPARSE_PARTS:,}, as by PCA."
        return None

    is_whole = bool((length == width).all())
    if table.n_rows * width > (n_stored := int(length.clip(0).sum()) if shape else 0):  # The reader counted the rest.
        table.store.expect(table.source, 8 * (table.n_rows * width - n_stored))
    dtype = np.result_type(*types) if is_whole and types else np.result_type(*types, np.float32)
    parts = [table.store.empty((table.n_rows,), dtype) for _ in range(width)]
    for start, lists in pieces_of(Pieces(stored)):
        for rows in runs(len(lists), width):
            for part, values in zip(parts, lists.dense(rows, width).T, strict=True):
                part[start + rows.start : start + rows.stop] = values
    inner = [min(depth) for depth in shape[1:] if len(depth) == 1]
    inner = inner if all(inner) and width % math.prod(inner) == 0 else []
    places = product(*(range(1, size + 1) for size in (width // math.prod(inner), *inner)))
    names = ["_".join([table.names[index], *map(str, place)]) for place in places]
    is_regular = bool(shape) and all(len(depth) == 1 for depth in shape)
    original = table.originals.get(index) if table.store.keeps_all else None
    vector = Vector(table.names[index], range(width), is_regular, None if is_whole else length, original)
    return vector, list(zip(names, parts, strict=True))
