"""Successive shortest paths find the cheapest way to share rows out among clusters within limits.

The graph has a node for each cluster, and a last one that takes up the slack between the limits. The edge from a to b
stands for the row of a that is cheapest to move to b. `floors[a, b]` is at most that price, and is made exact only when
a path uses the edge, from a short queue of such rows. So memory grows with n + K², and not with n × K.

A path may carry less than a row's weight. The row is then split into parcels, which never happens if all weights and
limits are whole multiples of one weight. Parcel i starts as all of row i.
"""

from typing import NamedTuple

import numpy as np

from core.rows.arrays import Array, Labels
from core.runtime.jit import helper, kernel

CLUSTER, ROW, TWIN, NEXT, PREVIOUS = range(5)
"""These are the fields of a parcel. A row's twins form a ring, a cluster's parcels form a list, and −1 is none."""


class Scores(NamedTuple):
    """Row i costs `rows[i] @ coefficients[k]` in cluster k, or `rows[i, k]` if there are no coefficients."""

    rows: Array
    coefficients: Array


class Parcels(NamedTuple):
    fields: Labels  # A row for each field, and a column for each parcel.
    amounts: Array
    heads: Labels  # The first parcel of each cluster, and then the number of parcels.


class Queues(NamedTuple):
    """Each edge queues its cheapest parcels in rising order, in a ring whose length is a power of two."""

    prices: Array
    parcels: np.ndarray
    spans: np.ndarray  # Where each queue starts, and how long it is.


@kernel
def label_rows(scores: Array, offsets: Array, labels: Labels, floors: Array) -> None:
    """Move each row to its least score plus offset, unless there are no offsets, and lower the floors to its prices."""
    for i in range(len(scores)):
        row, best = scores[i], labels[i]
        if len(offsets):
            least, n_lower = row[best] + offsets[best], 0
            for k in range(len(row)):
                n_lower += row[k] + offsets[k] < least
            for k in range(len(row) if n_lower else 0):
                if row[k] + offsets[k] < least:
                    best, least = k, row[k] + offsets[k]
            labels[i] = best
        own, edges = row[best], floors[best]
        for k in range(len(row)):
            price, floor = row[k] - own, edges[k]
            edges[k] = price if price < floor else floor


@kernel
def link(fields: Labels, heads: Labels) -> None:
    """Make each of the first parcels a whole row, in the list of its cluster."""
    for parcel in range(heads[-1] - 1, -1, -1):
        fields[ROW, parcel] = fields[TWIN, parcel] = parcel
        _enter(fields, heads, parcel, fields[CLUSTER, parcel])


@kernel
def augment(
    scores: Scores,
    parcels: Parcels,
    queues: Queues,
    floors: Array,
    offsets: Array,
    excess: Array,
    rooms: Array,
    tolerance: float,
    most_visits: float,
) -> tuple[bool, float]:
    """Send the nodes' excess along shortest paths. Return whether that has ended, and the entries that were visited.

    `rooms[0, k]` is how much less cluster k may hold, and `rooms[1, k]` how much more. It returns early after
    `most_visits`, or if the parcels need more space, and can then be called again.
    """
    slack, visits = len(offsets) - 1, np.zeros(1)
    before, chosen, lengths = np.empty(slack + 1, np.intp), np.empty(slack + 1, np.intp), np.empty((2, slack + 1))
    while visits[0] < most_visits and parcels.heads[slack] + slack <= len(parcels.amounts):
        source = slack
        for k in range(slack):
            floors[slack, k], floors[k, slack] = (0 if rooms[0, k] > 0 else np.inf), (0 if rooms[1, k] > 0 else np.inf)
            source = k if excess[k] > excess[source] else source
        if excess[source] <= tolerance:
            return True, visits[0]
        end = _shortest_path(floors, offsets, excess, source, before, lengths, visits)
        if end < 0:
            return True, visits[0]
        b, amount, is_clear = end, min(excess[source], -excess[end]), True
        while b != source:
            a = before[b]
            if a == slack or b == slack:
                amount = min(amount, rooms[0, b] if a == slack else rooms[1, a])
            else:
                assumed = floors[a, b]
                chosen[b] = _cheapest(scores, parcels, queues, floors, a, b, visits)
                own = parcels.amounts[chosen[b]]
                if floors[a, b] > assumed:
                    is_clear = False
                elif own > tolerance:
                    amount = min(amount, own)
                else:  # A weightless parcel goes alone, lest it split a crumb off every other one on the path.
                    _move(scores, parcels, queues, floors, chosen[b], b, own)
                    is_clear = False
            b = a
        if not is_clear:
            continue
        excess[source], excess[end], b = excess[source] - amount, excess[end] + amount, end
        while b != source:
            a = before[b]
            if a == slack or b == slack:
                k, change = (b, -amount) if a == slack else (a, amount)
                rooms[0, k], rooms[1, k] = rooms[0, k] + change, rooms[1, k] - change
            else:
                _move(scores, parcels, queues, floors, chosen[b], b, amount)
                _cheapest(scores, parcels, queues, floors, a, b, visits)
                visits[0] += slack * (2 + scores.coefficients.shape[1] / 4)
            b = a
    return False, visits[0]


@helper
def _shortest_path(
    floors: Array, offsets: Array, excess: Array, source: int, before: Labels, lengths: Array, visits: Array
) -> int:
    """Return the nearest node that lacks weight, or −1, and raise the offsets so that the path to it costs nothing."""
    distances, barred, a = lengths[0], lengths[1], source
    for b in range(len(offsets)):
        distances[b], barred[b] = np.inf, 0
    distances[a] = 0
    while excess[a] >= 0:
        barred[a], edges, reached, own = np.inf, floors[a], distances[a], offsets[a]
        for b in range(len(offsets)):
            step = edges[b] + offsets[b] - own
            distance, known, last = reached + (step if step > 0 else 0.0), distances[b], before[b]
            distances[b], before[b] = (distance if distance < known else known), (a if distance < known else last)
        a, least = -1, np.inf
        for b in range(len(offsets)):
            if distances[b] + barred[b] < least:
                a, least = b, distances[b]
        visits[0] += len(offsets) + 16
        if a < 0:
            return a
    for b in range(len(offsets)):
        offsets[b] += distances[a] - distances[b] if barred[b] else 0.0
    return a


@helper
def _cheapest(scores: Scores, parcels: Parcels, queues: Queues, floors: Array, a: int, b: int, visits: Array) -> int:
    """Return the parcel of a that is cheapest to move to b, or −1, and make the edge's floor exact."""
    fields, (rows, coefficients) = parcels.fields, scores
    prices, queued, span, last = (
        queues.prices[a, b],
        queues.parcels[a, b],
        queues.spans[a, b],
        queues.prices.shape[2] - 1,
    )
    while span[1] and fields[CLUSTER, queued[span[0]]] != a:
        span[0], span[1] = (span[0] + 1) & last, span[1] - 1
    parcel, dearest, n_members = (-1 if span[1] else parcels.heads[a]), np.inf, 0
    while parcel >= 0:
        price = _price(rows, coefficients, fields[ROW, parcel], a, b)
        if price < dearest:
            _enqueue(prices, queued, span, price, parcel)
            dearest = prices[(span[0] + last) & last] if span[1] > last else np.inf
        parcel, n_members = fields[NEXT, parcel], n_members + 1
    visits[0] += 40 + n_members * (4 + coefficients.shape[1] / 4)
    floors[a, b] = prices[span[0]] if span[1] else np.inf
    return queued[span[0]] if span[1] else -1


@helper
def _move(scores: Scores, parcels: Parcels, queues: Queues, floors: Array, parcel: int, b: int, amount: float) -> None:
    """Move this much of a parcel to cluster b, into the twin that is there if there is one."""
    (fields, amounts, heads), (rows, coefficients), (prices, queued, spans) = parcels, scores, queues
    amounts[parcel] -= amount
    if amounts[parcel] <= 0:
        _leave(fields, heads, parcel)
    twin, vacant = parcel, -1
    while fields[CLUSTER, twin] != b:
        vacant, twin = (twin if fields[CLUSTER, twin] < 0 else vacant), fields[TWIN, twin]
        if twin == parcel:
            break
    if fields[CLUSTER, twin] == b:
        amounts[twin] += amount
        return
    if vacant < 0:
        vacant, heads[-1] = heads[-1], heads[-1] + 1
        fields[ROW, vacant], fields[TWIN, vacant], fields[TWIN, parcel] = (
            fields[ROW, parcel],
            fields[TWIN, parcel],
            vacant,
        )
    amounts[vacant] = amount
    _enter(fields, heads, vacant, b)
    for c in range(len(heads) - 1):
        price = _price(rows, coefficients, fields[ROW, parcel], b, c)
        floors[b, c] = min(floors[b, c], price)
        if spans[b, c, 1] and price < prices[b, c, (spans[b, c, 0] + spans[b, c, 1] - 1) & (prices.shape[2] - 1)]:
            _enqueue(prices[b, c], queued[b, c], spans[b, c], price, vacant)


@helper
def _price(rows: Array, coefficients: Array, row: int, a: int, b: int) -> float:
    total = 0.0 if len(coefficients) else rows[row, b] - rows[row, a]
    for j in range(coefficients.shape[1]):
        total += rows[row, j] * (coefficients[b, j] - coefficients[a, j])
    return total


@helper
def _enqueue(prices: Array, queued: np.ndarray, span: np.ndarray, price: float, parcel: int) -> None:
    """Insert from the cheap end, so that sorted rows take no longer. A full queue loses its dearest parcel."""
    last = len(prices) - 1
    span[0], span[1] = (span[0] - 1) & last, min(span[1] + 1, last + 1)
    place = np.intp(span[0])
    for _ in range(span[1] - 1):
        following = (place + 1) & last
        if prices[following] >= price:
            break
        prices[place], queued[place], place = prices[following], queued[following], following
    prices[place], queued[place] = price, parcel


@helper
def _enter(fields: Labels, heads: Labels, parcel: int, cluster: int) -> None:
    fields[CLUSTER, parcel], fields[NEXT, parcel], fields[PREVIOUS, parcel] = cluster, heads[cluster], -1
    if heads[cluster] >= 0:
        fields[PREVIOUS, heads[cluster]] = parcel
    heads[cluster] = parcel


@helper
def _leave(fields: Labels, heads: Labels, parcel: int) -> None:
    previous, following = fields[PREVIOUS, parcel], fields[NEXT, parcel]
    if previous >= 0:
        fields[NEXT, previous] = following
    else:
        heads[fields[CLUSTER, parcel]] = following
    if following >= 0:
        fields[PREVIOUS, following] = previous
    fields[CLUSTER, parcel] = -1
