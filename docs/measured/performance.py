"""These are the tables of the page on performance. A table has the rows that the stored run has."""

import pandas as pd

from docs.measured.formats import Read, fill, table

_ABLATED = {
    "without_on_standard": "Standard instances",
    "without_on_planar": "Planar, K ≥ 30",
    "without_on_few_clusters": "K = 16 to 28",
    "without_on_more_clusters": "K = 64 and 100",
    "without_on_many_clusters": "K = 400 and 1,000",
    "without_on_text": "Sparse text",
    "without_on_rare_rows": "A rare group",
}
_SPEED_UP = r"^solve, (?P<case>.*): speed-up over (?P<rival>\w+)(?P<clock>, running to our own convergence)?$"
_LARGE_NOTES = """\
From an array, a frame, a memory map, HDF5, Zarr or Dask, a fit of a million rows adds {added.min:%} to {added.max:%} of
their size in memory. Over {late.value.count} combinations of a shape and a `max_time`, the latest fit takes
{late.highest.max:.2f} times its deadline."""
_BALANCED = """\
On the {gap.count} balanced instances, `certify` proves {n_proved} optimal. Its median gap is {gap.median:%}, and its
widest {gap.max:%}."""
_STARTUP = """\
On Iris, the first run of the command compiles, and takes {0:s}. Later runs take {1:s} (`startup`)."""


def _side_by_side(rows: pd.DataFrame, index: str | list[str], columns: str, *values: str) -> pd.DataFrame:
    """Return medians, which a template reads as {value[column]}."""
    return rows.pivot_table(list(values), index, columns, "median", sort=False)


def classes(read: Read) -> str:
    trials = pd.concat([read("cytof/trials"), read("imbalance/trials").query("part == 'noisy'")], ignore_index=True)
    trials.loc[trials.eval("part == 'himc' and solver == 'spectral'"), "solver"] = "spectral_tuned"  # Its settings.
    columns = {
        "Data": "{0:name}",
        "`fit`": "{misclustering[estimator]:%}",
        "Ten `KMeans` starts": "{misclustering[kmeans10]:%}",
        "The same after PCA": "{misclustering[pca_kmeans]:%}",
        "Tuned spectral clustering": "{misclustering[spectral_tuned]:%}",
    }
    return table(_side_by_side(trials, "part", "solver", "misclustering"), columns)


def known_optima(read: Read) -> str:
    rows = read("known_optima/summary").query("solver == 'estimator' or solver.str.startswith('kmeans')")
    columns = {"Method": "{0:name}"}
    for clusters in rows["clusters"].unique():
        columns[f"Reached, {clusters}"] = f"{{reached_mean[{clusters}]:g}} of {{instances[{clusters}]:count}}"
        columns[f"Time, {clusters}"] = f"{{median_seconds[{clusters}]:s}}"
    return table(_side_by_side(rows, "solver", "clusters", "reached_mean", "instances", "median_seconds"), columns)


def exact_cases(read: Read) -> str:
    columns = {
        "Cases": "{trials} {cases}",
        "Gap within 0.01%": "{within_1e-4}",
        "Widest": "{largest_gap:gap}",
        "Median time": "{median_seconds:s}",
        "Longest": "{longest_seconds:s}",
    }
    return table(read("exact/summary").query("solver == 'certify_long'"), columns)


def hard_cases(read: Read) -> str:
    trials = read("exact/trials").query("part in ['touching', 'large', 'large_touching']")
    columns = {
        "Data": "{0:name}",
        "n": "{1:count}",
        "K": "{2}",
        "`fit`": "{gap[estimator]:gap}, {seconds[estimator]:s}",
        "`certify`": "{gap[certify_linear]:gap}, {seconds[certify_linear]:s}",
        "`certify(effort=6, max_time=115)`": "{gap[certify_patient]:gap}, {seconds[certify_patient]:s}",
    }
    return table(_side_by_side(trials, ["dataset", "n_samples", "n_clusters"], "solver", "gap", "seconds"), columns)


def rivals(read: Read) -> str:
    """Leave the comparison with ten starts to the README."""
    rows = read("frontier/summary").query("workload == 'trimmed mean of the dense' and ours == 'estimator'")
    columns = {"Rival": "{rival:name}", "Our time": "{time_ratio:2}×", "Our cost": "{cost_ratio:change}"}
    return table(rows.query("rival != 'kmeans10'"), columns)


def races(read: Read) -> str:
    rows = read("frontier/summary").query("ours == 'race'")
    columns = {
        "Rival": "{0:name}",
        "Races won": "{won[all races]:count} of {races[all races]:count}",
        "Of those of 50 ms or more": "{won[races of 50 ms or more]:count} of {races[races of 50 ms or more]:count}",
        "Our cost": "{cost_ratio[all races]:change}",
    }
    return table(_side_by_side(rows, "rival", "workload", "won", "races", "cost_ratio"), columns)


def large(read: Read) -> str:
    summary = read("large/summary")
    fits = summary.query("part in ['growth', 'memory', 'beyond_memory']")
    columns = {"Table": "{0}", "Clusters": "{1}", "Time": "{value[seconds]:s}", "Gap": "{value[gap]:gap}"}
    fits = fits.assign(clusters=fits["part"].map({"growth": "well separated"}).fillna("touching"))
    added, late = summary.query("part == 'sources'")["value"], summary.query("measure == 'time over the deadline'")
    notes = fill(_LARGE_NOTES, added=added, late=late)
    return f"{table(_side_by_side(fits, ['case', 'clusters'], 'measure', 'value'), columns)}\n\n{notes}"


def equal_sizes(read: Read) -> str:
    trials = read("sizes/trials")
    fits = trials.query("part in ['digits', 'workloads', 'birch', 'million']")
    rows = _side_by_side(fits, ["dataset", "n_samples", "n_clusters"], "solver", "seconds", "cost")
    rows["ratio", "cost"] = rows["cost", "estimator_equal"] / rows["cost"].get("kmeans_constrained1", float("nan"))
    columns = {
        "Data": "{0:name}",
        "n": "{1:count}",
        "K": "{2}",
        "Our time": "{seconds[estimator_equal]:s}",
        "One start of the rival": "{seconds[kmeans_constrained1]:s}",
        "Our cost against it": "{ratio[cost]:change}",
    }
    proofs = trials.query("part == 'gaps'")
    return f"{table(rows, columns)}\n\n{fill(_BALANCED, gap=proofs['gap'], n_proved=int(proofs['certified'].sum()))}"


def choosing(read: Read) -> str:
    rows = read("choosing/summary").query("rule != 'evidence_or_runner_up'")
    parts = {"labelled": "Real tables", "mixtures": "Gaussian mixtures", "no_groups": "Tables without groups"}
    columns = {name: f"{{right[{part}]:count}} of {{cases[{part}]:count}}" for part, name in parts.items()}
    return table(_side_by_side(rows, "rule", "part", "right", "cases"), {"Rule": "{0:name}"} | columns)


def mechanisms(read: Read) -> str:
    rows = read("ablation/summary").query("solver == 'ablated' and without != 'nothing'")
    columns = {name: f"{{mean_change[{part}]:signed}}" for part, name in _ABLATED.items()}
    return table(_side_by_side(rows, "without", "part", "mean_change"), {"Without": "{0:Name}"} | columns)


def starts(read: Read) -> str:
    rows = read("ablation/summary").query("part in ['standard', 'wide', 'noisy']")
    columns = {
        "Method": "{0:name}",
        "Standard cases": "{at_lowest[standard]:count} of {draws[standard]:count}",
        "Wide cases": "{at_lowest[wide]:count} of {draws[wide]:count}",
        "Adjusted Rand index in much noise": "{adjusted_rand[noisy]:.2f}",
    }
    return table(_side_by_side(rows, "solver", "part", "at_lowest", "draws", "adjusted_rand"), columns)


def solver(read: Read) -> str:
    summary = read("speed/summary")
    rows = summary.join(summary["measure"].str.extract(_SPEED_UP)).query("rival in ['nlr', 'nlr_tuned', 'sdp']")
    rows["clock"] = rows["clock"].isna().map({True: "accurate", False: "converged"})
    columns = {
        "Rival": "`{0}`",
        "Data": "{1}",
        "Speed-up to that accuracy": "{value[accurate]:2}×",
        "If `solve` runs on until it converges": "{value[converged]:2}×",
    }
    return table(_side_by_side(rows, ["rival", "case"], "clock", "value"), columns)


def startup(read: Read) -> str:
    return fill(_STARTUP, *read("startup/summary")["value"])
