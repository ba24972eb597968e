"""The command on an NPY or Parquet file that is too large to hold.

The first batch settles the columns. One pass then checks every row, keeps a sample for the warnings and pictures, and
copies the transformed columns to a temporary file, unless the input is that matrix already. `fit` reads that by pieces.
"""

import argparse
import math
import tempfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from data_prep.readers import ReadOptions, Table
from data_prep.readers.batches import Batches, StoredRows, open_batches
from data_prep.readers.features import Features, gather
from data_prep.readers.loss import worst_loss
from data_prep.readers.source import fits_in_memory
from data_prep.readers.transform import Transform
from data_prep.readers.wording import counted
from riemeans.cli import progress, sheets, tasks
from riemeans.cli.model import Model
from riemeans.cli.outcome import Outcome, Whole, cluster_sums

if TYPE_CHECKING:
    from core import Certificate

_LARGE = 2**29  # Bytes, in doubles. A larger file is streamed even if it would fit, unless that would lose something.
_BATCH_BYTES, _MEMORY_SHARE = 2**25, 1 / 32
_SAMPLE_ROWS = 20_000


def if_too_large(options: argparse.Namespace, memory_limit: Callable[[], int]) -> Batches | None:
    if (batches := open_batches(options.file)) is None or not batches.n_rows:
        return None
    needs = {"a range of K": isinstance(options.clusters, range), "--labels": options.labels is not None}
    needs |= {"--check": options.check, "--classes": options.classes is not None}
    whole = [name for name, is_needed in needs.items() if is_needed]
    if fits_in_memory(batches.n_bytes, memory_limit):
        return batches if batches.n_bytes > _LARGE and not (whole or options.save) else None
    if whole:
        raise ValueError(
            f"{batches.source} holds {batches.n_bytes / 2**30:,.2f} GiB, too much for the memory limit here, so it "
            f"must be streamed. That works with -k K or --model, but not with {' or '.join(whole)}, for which a "
            "sample of its rows will do."
        )
    return batches


def work(
    batches: Batches, reading: ReadOptions, model: Model | None, options: argparse.Namespace, memory: int
) -> tuple[Outcome, Iterable[sheets.Part]]:
    """The outcome, and all rows with their labels, which are read again when they are asked for."""
    with progress.clock("Reading"):
        stream = _Stream.open(batches, reading, model, options, int(min(_BATCH_BYTES, _MEMORY_SHARE * memory)))
    if model is None:
        outcome, labels = _cluster(stream, options)
    else:
        found = [tasks.nearest_saved(features, model) for features in stream.keeping_a_sample()]
        labels = np.full(batches.n_rows, -1, np.int32)
        labels[stream.is_kept] = np.concatenate([own for own, _ in found])
        outcome = stream.outcome(labels, model.centres, math.fsum(cost for _, cost in found), None)
        outcome = replace(outcome, cluster_names=model.cluster_names, given_file_centres=model.file_centres)
    return outcome, stream.labelled(labels)


def _cluster(stream: "_Stream", options: argparse.Namespace) -> tuple[Outcome, np.ndarray]:
    batches, first, loss = stream.batches, stream.first, 0.0
    tasks.check_count(options.clusters, batches.n_rows)
    matrix, is_plain = (
        batches.matrix,
        first.transform.cofactor is None and first.transform.scale is None and not options.normalize,
    )
    is_whole = len(first.used) == len(first.table.names) and not (options.drop_missing or stream.reading.exclude_rows)
    is_single = is_plain and all(
        getattr(first.table.columns[index], "dtype", None) == np.float32 for index in first.used
    )
    with tempfile.TemporaryDirectory(prefix="riemeans-") as folder:
        copy = StoredRows(
            Path(folder) / "rows", 0, (batches.n_rows, len(first.used)), np.dtype("f4" if is_single else "f8")
        )
        rows = matrix if matrix is not None and is_plain and is_whole else copy
        with progress.clock("Reading"), copy.path.open("wb") as file:
            for features in stream.keeping_a_sample():
                loss = math.hypot(loss, worst_loss(features) if len(features.values) else 0)
                if rows is copy:
                    values = np.zeros((features.table.n_rows, len(first.used)), copy.dtype)
                    values[features.rows] = features.values
                    file.write(values.data)
        tasks.check_count(options.clusters, int(stream.is_kept.sum()))

        from core import Certificate, RiemannianKMeans

        weights = stream.weights if stream.weights is not None or stream.is_kept.all() else stream.is_kept
        model = RiemannianKMeans(options.clusters, **tasks.search_settings(options)).fit(rows, sample_weight=weights)
    proof = tasks.allowing_for(Certificate(model.inertia_, model.lower_bound_, model.gap_), loss)
    outcome = stream.outcome(model.labels_, model.cluster_centers_, proof.cost, proof)
    if options.normalize:
        sums = sum(cluster_sums(*part, len(outcome.sizes)) for part in stream.labelled(model.labels_))
        means = first.transform.invert(np.asarray(sums)[:, :-1] / np.asarray(sums)[:, -1:])
        outcome = replace(
            outcome, given_file_centres=np.pad(means, ((0, outcome.n_clusters - len(means)), (0, 0)), mode="edge")
        )
    return outcome, model.labels_


@dataclass
class _Stream:
    batches: Batches
    reading: ReadOptions
    batch_bytes: int
    drops_missing: bool
    first: Features  # Its columns and transform hold for every batch.
    choose: Callable[[Table], Features]  # As for a file that is held, with all the warnings.

    def __post_init__(self) -> None:
        self.is_kept, self._sample = np.zeros(self.batches.n_rows, bool), list[Table]()
        self.weights = None if self.first.weights is None else np.zeros(self.batches.n_rows)

    @classmethod
    def open(
        cls, batches: Batches, reading: ReadOptions, model: Model | None, options: argparse.Namespace, batch_bytes: int
    ) -> "_Stream":
        def choose(table: Table) -> Features:
            if model is None:
                return tasks.chosen_features(table, options)
            return tasks.model_columns(table, model, {}, options.drop_missing).transformed(model.transform, [])

        first = choose(next(batches.tables(reading, batch_bytes)))
        sheets.check_fits(options, batches.n_rows, len(first.table.names))
        stream = cls(batches, reading, batch_bytes, options.drop_missing, first, choose)
        if options.standardize:
            stream.first = replace(first, transform=_standardizing(stream._raw(), first.transform))
        return stream

    def _raw(self) -> Iterator[Features]:
        for table in self.batches.tables(self.reading, self.batch_bytes):
            yield gather(table, self.first.used, self.first.left_out, self.drops_missing)[0]

    def keeping_a_sample(self) -> Iterator[Features]:
        """Every batch, transformed. Meanwhile it notes which rows are kept, and their weights."""
        rng, first = np.random.default_rng(0), self.first.table
        count = min(_SAMPLE_ROWS, self.batch_bytes * self.batches.n_rows // self.batches.n_bytes)
        for features in self._raw():
            table, rows = features.table, features.rows
            self.is_kept[table.number(rows) - 1] = True
            if self.weights is not None:
                self.weights[table.number(rows) - 1] = features.weights
            chosen = (
                rows[rng.random(len(rows)) < count / self.batches.n_rows]
                if self._sample
                else rows[:: 1 + self.batches.n_rows // max(count, 1)]
            )
            columns = [
                column[chosen] if isinstance(column, np.ndarray) else [column[row] for row in chosen]
                for column in table.columns
            ]
            self._sample.append(replace(first, columns=columns, row_numbers=table.number(chosen)))
            yield features.transformed(self.first.transform, [])

    def labelled(self, labels: np.ndarray) -> Iterator[sheets.Part]:
        for features in self._raw():
            yield (
                features.transformed(self.first.transform, []),
                labels[features.table.number(features.rows) - 1].astype(np.intp),
            )

    def outcome(self, labels: np.ndarray, centres: np.ndarray, cost: float, proof: "Certificate | None") -> Outcome:
        """`labels` are for all rows."""
        columns = [_joined(parts) for parts in zip(*(table.columns for table in self._sample), strict=True)]
        numbers = np.concatenate([np.asarray(table.row_numbers) for table in self._sample])
        table = replace(self.first.table, columns=columns, row_numbers=numbers)
        raw = gather(table, self.first.used, self.first.left_out, drop_missing=False)[0]
        notes = [note for note in self.choose(table).notes if note.startswith("Warning")]
        notes.append(
            f"The file was streamed. Warnings, shares and pictures rest on {counted(table.n_rows, 'sampled row')}."
        )
        if lacking := self.batches.n_rows - np.count_nonzero(self.is_kept):
            notes.append(f"Left out {counted(int(lacking), 'row')}, for missing values or as asked.")
        features = replace(raw.transformed(self.first.transform, []), notes=notes)
        kept, count = slice(None) if not lacking else self.is_kept, len(centres) if proof is None else 0
        sizes = np.bincount(labels[kept], minlength=count)
        weights = None if self.weights is None else np.bincount(labels[kept], self.weights[kept], len(sizes))
        whole = Whole(self.batches.n_rows, sizes, weights)
        return Outcome(features, labels[numbers - 1].astype(np.intp), centres, cost, proof, whole=whole)


def _joined(parts: tuple[Any, ...]) -> Any:
    """Whole numbers come as text in a batch that has a gap among them."""
    if all(isinstance(part, np.ndarray) for part in parts):
        return np.concatenate(parts)
    return list(map(str, chain(*parts)))


def _standardizing(batches: Iterable[Features], transform: Transform) -> Transform:
    """As `Transform.standardizing`. A batch counts as two rows, one standard deviation to either side of its mean."""
    plain, points, masses = Transform(transform.cofactor), [], []
    for raw in batches:
        if mass := len(raw.values) if raw.weights is None else raw.weights.sum():
            own = plain.standardizing(raw.values, raw.weights)
            assert own.origin is not None and own.mean is not None and own.scale is not None
            spread = np.where(
                np.ptp(raw.values if raw.weights is None else raw.values[raw.weights > 0], axis=0) > 0, own.scale, 0
            )
            points += [own.origin + own.mean - spread, own.origin + own.mean + spread]
            masses += [mass, mass]
    return replace(
        Transform().standardizing(np.array(points), np.array(masses)),
        cofactor=transform.cofactor,
        normalize=transform.normalize,
    )
