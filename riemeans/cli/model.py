"""A saved model holds enough to assign new rows, and to check its proof again. See docs/files.md."""

import hashlib
from dataclasses import dataclass
from typing import Any

import numpy as np

from data_prep.readers import (
    CLASSES,
    WEIGHTS,
    Features,
    ReadOptions,
    Selection,
    Table,
    Transform,
    columns_to_leave_out,
    gather,
    with_doubts_about_rows,
)
from data_prep.readers.wording import listed
from riemeans.cli import judgement
from riemeans.cli.places import on_globe
from riemeans.cli.sizes import Sizes


@dataclass(frozen=True)
class SavedProof:
    digest: str  # Of the numbers that were clustered.
    special: dict[int, str]  # Any columns of weights and labels.
    labels: np.ndarray
    cost: float
    lower_bound: float
    prices: np.ndarray | None
    method: str
    effort: float
    limits: Sizes | None
    assignment_bound: float | None  # What the offsets prove. Earlier releases did not save it.


@dataclass(frozen=True)
class Model:
    file_columns: list[str]  # All the names in the original file.
    used: list[int]
    reading: ReadOptions
    transform: Transform
    centres: np.ndarray
    file_centres: np.ndarray
    cluster_names: list[str] | None
    proof: SavedProof | None  # None if an earlier release streamed the file.
    units: dict[str, str]  # Of the columns of durations, by name.
    is_geographic: bool
    limits: Sizes | None  # Those of the proof, unless --fill has set others.
    offsets: np.ndarray | None
    loads: np.ndarray | None  # Of the fitted rows. None if they had weights, and an earlier release saved the model.
    added_loads: np.ndarray  # Of the rows that --fill has placed since.
    record: dict[str, Any]  # As it was read.

    @property
    def weights_column(self) -> int | None:
        special = {} if self.proof is None else self.proof.special
        return next((index for index, role in special.items() if role == WEIGHTS), None)

    def select(self, table: Table, special: dict[int, str], drop_missing: bool) -> Selection:
        """Select the columns that the model clusters, as they stand in the file."""
        used = self.find_columns(table, self.used)
        self._check_alike(table, used)
        for role, name in ((CLASSES, "--classes"), (WEIGHTS, "--weights")):
            if any(special.get(index) == role for index in used):
                raise ValueError(f"{name} names a column that the model clusters.")
        left_out = columns_to_leave_out(table, set(used), set(), special)[0]
        return with_doubts_about_rows(gather(table, used, left_out, drop_missing, may_exclude=False))

    def features_of(self, raw: Selection, transform: Transform) -> Features:
        features = raw.transformed(transform)
        with judgement.naming_totals(features):
            return on_globe(features, raw.used) if self.is_geographic else features

    def find_columns(self, table: Table, originals: list[int]) -> list[int]:
        """Find these columns in a table. Names decide, but a number or a repeated name needs the same layout."""
        if table.names == self.file_columns:
            return originals
        # Earlier releases took all vectors but regular lists for single columns of text.
        uncut = [found.vector.name if found.vector else table.names[found.indices[0]] for found in table.positions]
        if uncut == self.file_columns:
            return [table.positions[index].indices[0] for index in originals]
        names = [self.file_columns[index] for index in originals]
        if absent := [name for name in names if name not in table.names]:
            raise ValueError(
                f"{table.source} lacks the model's columns {listed(absent)}. It has: {listed(table.names)}."
            )
        for index, name in zip(originals, names, strict=True):
            if name == f"column {index + 1}" or table.names.count(name) > 1 or self.file_columns.count(name) > 1:
                raise ValueError(
                    f"The model knows {name!r} only by its position, so {table.source} must have the same "
                    f"{len(self.file_columns)} columns as the original file. It has: {listed(table.names)}."
                )
        return [table.names.index(name) for name in names]

    def _check_alike(self, table: Table, used: list[int]) -> None:
        """Refuse a longer vector or another unit of time under the names that the model clusters."""
        for vector in table.vectors:
            if table.names[vector.parts[-1]] not in self.file_columns and not set(vector.parts).isdisjoint(used):
                raise ValueError(
                    f"{table.source} has {len(vector.parts):,} parts in {vector.name!r}, more than the model."
                )
        for index in used:
            if (saved := self.units.get(table.names[index])) and (unit := table.unit(index) or saved) != saved:
                raise ValueError(
                    f"{table.source} has {table.names[index]!r} in {unit}, and the model has it in {saved}."
                )


def digest(features: Selection) -> str:
    """Hash the values as they stand in the file, since asinh may round differently on another machine."""
    hasher = hashlib.sha256()
    for index in [*features.used, *(index for index, reason in features.left_out.items() if reason == WEIGHTS)]:
        hasher.update((features.column(index) + 0.0).astype("<f8").tobytes())  # Adding zero turns −0 into 0.
    return hasher.hexdigest()
