"""The price bound's present calls reach the search through this file."""

from core.search.descended import local_minimum


def improve_regions(data, weights, best, patience, rng, budget, workers):  # type: ignore
    found = local_minimum(data, weights, best.centres, budget, workers, 1, rng)
    budget.spend(found.work)
    return found
