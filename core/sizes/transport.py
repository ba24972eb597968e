"""Successive shortest paths find the cheapest way to share rows out among clusters within limits.

The graph has a node for each cluster, and a last one that takes up the slack between the limits. The edge from a to b
stands for the row of a that is cheapest to move to b. Its floor is at most that price, and is made exact only when a
path reaches the edge, from a short queue of such rows. So memory grows with n + K², and not with n × K.

All weights and limits are whole numbers of units. Each path moves at least one unit of excess, so the number of paths
is bounded by the number of units. A path may carry less than a row's weight, and the row is then split into parcels.
That never happens if all weights and limits are multiples of one weight. Parcel i starts as all of row i.
"""

from typing import NamedTuple

import numpy as np

from core.rows.arrays import Array, Labels
from core.runtime.jit import helper, kernel

CLUSTER, ROW, TWIN, NEXT, PREVIOUS = range(5)
"""These are the fields of a parcel. A row's twins form a ring, a cluster's parcels form a list, and −1 is none."""


class Scores(NamedTuple):
    """Row i costs `constants[k]` in cluster k, plus `rows[i] @ coefficients[k]`, or `rows[i, k]` if there are none."""

    rows: Array
    coefficients: Array
    constants: Array


class Parcels(NamedTuple):
    fields: Labels  # A row for each field, and a column for each parcel.
    amounts: Array
    heads: Labels  # The first parcel of each cluster, and then the number of parcels.


class Nodes(NamedTuple):
    offsets: Array
    excess: Array  # The units that each node must still send, or as a negative number receive.
    rooms: Array  # How much less each cluster may hold, and in a second row how much more.


class Edges(NamedTuple):
    """Each edge queues its cheapest parcels in rising order, in a ring whose length is a power of two."""

    floors: Array
    carriers: np.ndarray  # The parcel whose price is the floor, or −1. The floor is exact while that has not left.
    prices: Array
    queued: np.ndarray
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
def link(parcels: Parcels) -> None:
    """Make each of the first parcels a whole row, in the list of its cluster unless it has no weight to send."""
    fields, amounts, heads = parcels
    for parcel in range(heads[-1] - 1, -1, -1):
        fields[ROW, parcel] = fields[TWIN, parcel] = parcel
        if amounts[parcel]:
            _enter(fields, heads, parcel, fields[CLUSTER, parcel])


@kernel
def augment(scores: Scores, parcels: Parcels, nodes: Nodes, edges: Edges, most_visits: float) -> tuple[bool, float]:
    """Send the nodes' excess along shortest paths. Return whether that has ended, and the entries that were visited.

    It returns early after `most_visits`, or if the parcels need more space, and can then be called again.
    """
    excess, rooms, floors = nodes.excess, nodes.rooms, edges.floors
    slack, visits = len(excess) - 1, np.zeros(1)
    before, chosen = np.empty(slack + 1, np.intp), np.empty(slack + 1, np.intp)
    while visits[0] < most_visits and parcels.heads[slack] + slack <= len(parcels.amounts):
        source = slack
        for k in range(slack):
            floors[slack, k] = 0 if rooms[0, k] > 0 else np.inf
            floors[k, slack] = 0 if rooms[1, k] > 0 else np.inf
            source = k if excess[k] > excess[source] else source
        end = _shortest_path(scores, parcels, nodes, edges, source, before, visits) if excess[source] > 0 else -1
        if end < 0:
            return True, visits[0]

        b, amount = end, min(excess[source], -excess[end])
        while b != source:
            a = before[b]
            if a == slack or b == slack:
                amount = min(amount, rooms[0, b] if a == slack else rooms[1, a])
            else:
                chosen[b] = edges.carriers[a, b]
                while _passes_through(parcels.fields, edges.carriers, before, a, chosen[b]):
                    chosen[b] = edges.carriers[before[a], a]
                    a = before[b] = before[a]
                amount = min(amount, parcels.amounts[chosen[b]])
            b = a

        excess[source] -= amount
        excess[end] += amount
        b = end
        while b != source:
            a = before[b]
            if a == slack or b == slack:
                k, gain = (b, -amount) if a == slack else (a, amount)
                rooms[0, k] += gain
                rooms[1, k] -= gain
            else:
                _move(scores, parcels, edges, chosen[b], b, amount)
                visits[0] += 40 + slack * (2 + scores.coefficients.shape[1] / 4)
            b = a
    return False, visits[0]


@helper
def _passes_through(fields: Labels, carriers: np.ndarray, before: Labels, a: int, leaving: int) -> bool:
    """Tell whether a path enters cluster a with the row that it leaves with.

    It can then skip a at the same price. Otherwise a crumb of that row in a would throttle one path after another.
    """
    is_entered = 0 <= before[a] < len(carriers)
    return is_entered and fields[ROW, carriers[before[a], a]] == fields[ROW, leaving]


@helper
def _shortest_path(
    scores: Scores, parcels: Parcels, nodes: Nodes, edges: Edges, source: int, before: Labels, visits: Array
) -> int:
    """Return the nearest node that lacks weight, or −1, and raise the offsets so that the path to it costs nothing.

    This is Dijkstra's search on the floors. A node is settled only once the edge that reaches it is exact.
    """
    offsets, floors, carriers, clusters = nodes.offsets, edges.floors, edges.carriers, parcels.fields[CLUSTER]
    n_nodes, slack = len(offsets), len(offsets) - 1
    distances, barred = np.full(n_nodes, np.inf), np.zeros(n_nodes)  # A settled node is barred by infinity.
    b, distances[source], before[source] = source, 0, -1
    while True:
        a = before[b]
        if 0 <= a < slack and b < slack and (carriers[a, b] < 0 or clusters[carriers[a, b]] != a):
            _make_exact(scores, parcels, edges, a, b, visits)
            distances[b] = np.inf
            for a in range(n_nodes):
                distance = distances[a] + max(floors[a, b] + offsets[b] - offsets[a], 0.0) if barred[a] else np.inf
                if distance < distances[b]:
                    distances[b], before[b] = distance, a
        elif nodes.excess[b] < 0:
            break
        else:
            barred[b], reached, own = np.inf, distances[b], offsets[b]
            for c in range(n_nodes):
                step = floors[b, c] + offsets[c] - own
                distance, known, last = reached + (step if step > 0 else 0.0), distances[c], before[c]
                distances[c], before[c] = (distance if distance < known else known), (b if distance < known else last)
        b, least = -1, np.inf
        for c in range(n_nodes):
            if distances[c] + barred[c] < least:
                b, least = c, distances[c]
        visits[0] += n_nodes + 16
        if b < 0:
            return b
    for a in range(n_nodes):
        offsets[a] += distances[b] - distances[a] if barred[a] else 0.0
    return b


@helper
def _make_exact(scores: Scores, parcels: Parcels, edges: Edges, a: int, b: int, visits: Array) -> None:
    """Find the parcel of a that is cheapest to move to b. If the edge's queue has run out, fill it again."""
    fields, (rows, coefficients, constants) = parcels.fields, scores
    prices, queued, span = edges.prices[a, b], edges.queued[a, b], edges.spans[a, b]
    last = len(prices) - 1
    while span[1] and fields[CLUSTER, queued[span[0]]] != a:
        span[0], span[1] = (span[0] + 1) & last, span[1] - 1
    parcel, dearest, n_members = (-1 if span[1] else parcels.heads[a]), np.inf, 0
    while parcel >= 0:
        price = price_of_move(rows, coefficients, constants, fields[ROW, parcel], a, b)
        if price < dearest:
            _enqueue(prices, queued, span, price, parcel)
            dearest = prices[(span[0] + last) & last] if span[1] > last else np.inf
        parcel, n_members = fields[NEXT, parcel], n_members + 1
    visits[0] += 40 + n_members * (4 + coefficients.shape[1] / 4)
    edges.floors[a, b] = prices[span[0]] if span[1] else np.inf
    edges.carriers[a, b] = queued[span[0]] if span[1] else -1


@helper
def _move(scores: Scores, parcels: Parcels, edges: Edges, parcel: int, b: int, amount: float) -> None:
    """Move this much of a parcel to cluster b, into the twin that is there if there is one."""
    fields, amounts, heads = parcels
    floors, carriers, prices, queued, spans = edges
    amounts[parcel] -= amount
    if not amounts[parcel]:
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
        fields[ROW, vacant], fields[TWIN, vacant] = fields[ROW, parcel], fields[TWIN, parcel]
        fields[TWIN, parcel] = vacant
    amounts[vacant] = amount
    _enter(fields, heads, vacant, b)
    for c in range(len(carriers)):
        price = price_of_move(scores.rows, scores.coefficients, scores.constants, fields[ROW, parcel], b, c)
        if price < floors[b, c]:
            floors[b, c], carriers[b, c] = price, vacant
        if spans[b, c, 1] and price < prices[b, c, (spans[b, c, 0] + spans[b, c, 1] - 1) & (prices.shape[2] - 1)]:
            _enqueue(prices[b, c], queued[b, c], spans[b, c], price, vacant)


@helper
def price_of_move(rows: Array, coefficients: Array, constants: Array, row: int, a: int, b: int) -> float:
    """Return how much more a row costs in cluster b than in a, given the fields of `Scores`."""
    total = 0.0 if len(coefficients) else rows[row, b] - rows[row, a]
    for j in range(coefficients.shape[1]):
        total += rows[row, j] * (coefficients[b, j] - coefficients[a, j])
    return total + constants[b] - constants[a]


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
