"""The search over boxes, on which every price bound rests."""

from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.bounds.prices import boxes
from core.bounds.prices.frame import Frame
from core.bounds.prices.level import prove_level
from core.bounds.prices.reach import estimate_work
from core.bounds.prices.steering import HIGH, LOW, PIVOT
from core.runtime.budget import Budget
from core.runtime.threads import Workers
from tests.core.oracles import all_partitions, highest_profit_in_the_plane, highest_profit_of_all_sets


def proved(points, prices, weights, level=0.0, work=np.inf, **options):
    rows = SimpleNamespace(points=points, weights=weights)
    return prove_level(rows, prices, level, Budget(work), Workers(), **options)


def random_problem(seed, n, d, on_grid=False, weighting=1.0):
    rng = np.random.default_rng(seed)
    points, prices = rng.standard_normal((n, d)), d * rng.random(n) * rng.choice([0.2, 1, 4])
    if on_grid:  # Equal rows, and many circles through one point.
        points, prices = np.round(points), np.ceil(prices)
    return points, prices, np.exp(weighting * rng.standard_normal(n))


@settings(max_examples=120)
@given(
    seed=st.integers(0, 10**6),
    shape=st.tuples(st.integers(1, 7), st.integers(1, 5)),
    on_grid=st.booleans(),
    weighting=st.sampled_from([0.0, 1.0, 8.0]),
    offset=st.sampled_from([0.0, 1e6, 1e13]),
    surveys=st.booleans(),
)
def test_the_level_is_the_best_profit_of_all_sets_and_never_below_it(seed, shape, on_grid, weighting, offset, surveys):
    points, prices, weights = random_problem(seed, *shape, on_grid, weighting)
    points += offset
    highest = highest_profit_of_all_sets(points, prices, weights)
    # Asked for the level just below the truth, where rounding alone decides.
    for level in (0.0, np.nextafter(float(highest), 0)):
        proof = proved(points, prices, weights, level, work=0.05, surveys=surveys)
        assert Fraction(proof.value) >= highest
        assert offset or proof.value <= highest * (1 + 1e-8)


@given(st.integers(0, 10**6), st.integers(10, 45), st.sampled_from([0.0, 0.5, 0.999]))
def test_the_level_matches_the_arrangement_of_circles(seed, n, share):
    problem = random_problem(seed, n, 2)
    highest = highest_profit_in_the_plane(*problem)
    proof = proved(*problem, level=share * float(highest), surveys=True)
    assert proof.is_complete
    assert highest <= Fraction(proof.value) <= highest * (1 + 1e-8)


@pytest.mark.parametrize("seed", range(5))
def test_a_search_that_is_stopped_holds_a_level_that_only_falls(seed, monkeypatch):
    monkeypatch.setattr("core.bounds.prices.level._FIRST_SLICE", 1e-9)
    problem = random_problem(seed, 40, 2)
    highest = highest_profit_in_the_plane(*problem)
    proofs = [proved(*problem, level=float(highest) * 1.001, work=work) for work in (0, 3e-4, 1e-3, 2e-3, 1.0)]
    assert [proof.is_complete for proof in (proofs[0], proofs[-1])] == [False, True]
    assert all(highest <= proof.value < np.inf for proof in proofs)
    assert [proof.value for proof in proofs] == sorted((proof.value for proof in proofs), reverse=True)


@pytest.mark.parametrize("seed", range(6))
def test_no_steering_can_make_the_level_false(seed, monkeypatch):
    rng, problem = np.random.default_rng(seed), random_problem(seed, 6, 2)

    def steer(table, count, box, *_):
        box[PIVOT] = rng.choice([0, 0.1, 10, 1e9, 1e200, np.nan]) * rng.standard_normal(2)
        axis = rng.integers(2)
        return axis, box[LOW, axis] + rng.uniform(-0.01, 1.01) * (box[HIGH, axis] - box[LOW, axis]), 0.0, 1

    monkeypatch.setattr(boxes, "steer", steer)
    monkeypatch.setattr(boxes, "search", boxes.search.py_func)
    assert proved(*problem, work=0.01).value >= highest_profit_of_all_sets(*problem)


def test_the_search_is_compiled_without_fast_math():
    kernels = [value for value in vars(boxes).values() if getattr(value, "__module__", "") == boxes.__name__]
    assert len(kernels) >= 3
    assert all(kernel.targetoptions["fastmath"] is False for kernel in kernels)


@given(st.integers(0, 10**6), st.integers(1, 9), st.sampled_from([1.0, 1e4, 1e9, 1e14]))
def test_the_rotation_is_allowed_for(seed, d, distance):
    """Two tight groups far apart, whose costs the rotation's rounding disturbs the most."""
    rng = np.random.default_rng(seed)
    X = rng.standard_normal((6, d)) + distance * np.outer(np.arange(6) % 2, rng.standard_normal(d))
    unit = 2.0 ** np.ceil(np.log2(np.abs(X).max()))
    rows = Frame(X, np.ones(6), unit)
    rotated_optimum = all_partitions(rows.points, 2)[1][0]
    bound = rows.bound(np.full(len(rows.points), rotated_optimum / 6), 0.0, 2) * unit**2
    optimum = all_partitions(X, 2)[1][0]
    assert bound <= optimum
    assert distance > 1e4 or bound > optimum * (1 - 1e-9)


def test_the_estimate_foretells_the_work():
    points, prices, weights = random_problem(0, 150, 5)
    rows, budget = SimpleNamespace(points=points, weights=weights), Budget(np.inf)
    level = 1.01 * proved(points, prices, weights).value
    prove_level(rows, prices, level, budget, Workers())
    assert 0.1 < estimate_work(rows, prices, level, 24, Budget(np.inf)) / budget.spent < 10
