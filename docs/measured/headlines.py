"""These are the README's figures about the product. Its verdicts on the paper are in `readme`."""

from docs.measured.formats import Read, fill, table

_DENSE, _TEXT = "trimmed mean of the dense", "cluto_re0"
_CALLS = {
    ("estimator", "kmeans10"): "The defaults",
    ("estimator_unbounded", "kmeans10"): '`certificate="none"`',
    ("estimator_quick", "kmeans1"): '`certificate="none", effort=0, n_init=1`',
}
_SMALL = """\
On the standard instances, which are small, a default `fit` takes {ratio.median:2} times as long as ten `KMeans` starts
in the median, and up to {ratio.max:2} times."""
_HEADLINES = """\
- **The cost.** `fit` reaches the best known cost on {ours.reached_worst_seed:count} of {ours.instances:count} standard
  instances, and proves {ours.proved_worst_seed:count} of them optimal. `KMeans` with 100 starts reaches
  {theirs.reached_mean:count}.
- **The proof.** {planar.gap.count} cases in the plane took Sudoso and Aloise's exact solver {hours:count} hours, on
  other machines. `certify(effort=20, tol=1e-4)` takes {planar.seconds.sum:count} s, and leaves a median gap of
  {planar.gap.median:%}, and at most {planar.gap.max:%}.
- **Where clusters touch** in many dimensions, `certify` leaves a gap of at most {few.gap.max:%} on up to
  {few.n_samples.max:count} rows, and at most {many.gap.max:%} on up to {many.n_samples.max:count}."""


def when_time_matters(read: Read) -> str:
    summary = read("frontier/summary")
    summary["workload"] = summary["workload"].str.partition(" (")[0]  # Without its shape.
    rows = summary.pivot_table(["time_ratio", "cost_ratio"], ["ours", "rival"], "workload").loc[list(_CALLS)]
    rows["call", "name"] = list(_CALLS.values())
    columns = {"Settings": "{call[name]}", "Compared with": "{1:name}"}
    for name, workload in {"Large, dense tables": _DENSE, "A small table of text": _TEXT}.items():
        columns[name] = f"{{time_ratio[{workload}]:2}}× the time, cost {{cost_ratio[{workload}]:change}}"
    times = read("known_optima/trials").pivot_table("seconds", ["dataset", "n_clusters"], "solver", "median")
    return f"{table(rows, columns)}\n\n{fill(_SMALL, ratio=times['estimator'] / times['kmeans10'])}"


def what_to_expect(read: Read) -> str:
    totals = read("known_optima/summary").groupby("solver").sum()
    trials = read("exact/trials")
    planar = trials.query("part == 'planar'")
    certified = trials.query("solver == 'certify_linear'")
    return fill(
        _HEADLINES,
        ours=totals.loc["estimator"],
        theirs=totals.loc["kmeans100"],
        planar=planar,
        hours=planar["published_seconds"].sum() / 3600,
        few=certified.query("part == 'touching'"),
        many=certified.query("part == 'large_touching'"),
    )
