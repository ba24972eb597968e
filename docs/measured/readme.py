"""These are the sentences of the README that quote a measured figure."""

import re

import pandas as pd

from docs.measured.formats import Read, fill

_VERDICTS = """\
- **Reproduced:** With each timed to its own end, Newton's method is {speed_up[0]:.0f} times as fast as NLR, in
  {newton[0]:count} iterations against {nlr[0]:2}. **They do not end at the same point:** with the paper's barrier
  weight μ, Newton's method stops at an objective of {ends[product]:,.1f}, and NLR goes on to a better one,
  {ends[nlr]:,.1f}. The time of a step is linear in the number of rows, and {starts[0]:count} of {starts[1]:count}
  random starts recover the true clusters. On features of CIFAR-10 images, its labels are as accurate as NLR's.
- **Not reproduced:** The trust-region baseline needs {rtr[0]:2} iterations, where the paper has {papers_rtr}, though we
  had to guess its settings. With a wrong K, not every run reaches the global optimum. On CIFAR-10, spectral clustering
  varies less than Newton's method, but only because it fails on every draw at the scale of our features.
- **Open:** The claims about mass cytometry run on stand-in data here, and the intervals of some other comparisons do
  not decide. Our CIFAR-10 images are JPEG copies, which
  [raises the error from {jpeg[1]:.0f}% to {jpeg[0]:.0f}%](docs/data.md#cifar-10).
- **[Our own findings](results/README.md#our-own-findings):** NLR's labels become accurate as soon or sooner, and its
  lead grows with the number of rows. With both methods tuned, NLR is also {tuned.min:.0f} to {tuned.max:.0f} times as
  fast. On real data, Newton's method can stop at a poor local minimum."""
_QUOTED = {
    "speed_up": "Time to reach the optimum, against NLR",
    "newton": "Newton iterations at n = 100",
    "nlr": "NLR iterations at n = 100",
    "starts": "Random starts that recover the planted partition",
    "rtr": "RTR iterations",
    "jpeg": "What JPEG copies add to the error on CIFAR-10",
    "tuned": "Time to the optimum: Algorithm 1 tuned against NLR tuned",
}
_TIME = """\
On the small tables of the standard benchmarks, a default `fit` takes {ratio.median:2} times as long as ten `KMeans`
starts in the median, and up to {ratio.max:2} times. On scikit-learn's digits it takes {whole:s}, mostly for the
proof."""
_COST = """\
- **The cost.** `fit` reaches the best known cost on {ours.reached_worst_seed:count} of {ours.instances:count} standard
  instances, and proves {ours.proved_worst_seed:count} of them optimal, in a median of {seconds:s}. `KMeans` with 100
  starts reaches {theirs.reached_mean:count}."""
_BOUNDS = """\
- **Against exact solvers.** {planar.gap.count} cases in the plane took the best published exact solver {hours:count}
  hours, on other machines. `certify(effort=20, tol=1e-4)` takes {planar.seconds.sum:count} s. It proves a gap of at
  most 0.01% on {n_tight} of them, and at most {planar.gap.max:%} on all.
- **Where clusters touch** in many dimensions, as in digits, single cells and text, `certify` proves a gap of at most
  {few.gap.max:%} on up to {few.n_samples.max:count} rows, in up to {few.seconds.max:s}. On {many.n_samples.min:count}
  to {many.n_samples.max:count} rows, the gap is {many.gap.min:%} to {many.gap.max:%}."""
_RIVALS = """\
- **Speed.** On large, dense tables, `fit` takes {faiss.time_ratio:2} times as long as faiss, for a cost that is
  {faiss.cost_ratio:lower}. It takes {kmeans.time_ratio:2} times as long as `KMeans`, for one that is
  {kmeans.cost_ratio:lower}.
- **Deadlines.** Given a rival's time as `max_time`, `fit` ends about as soon and at no higher a cost in
  {won}."""
_SIZE = """\
- **Size.** Clustering 1,000,000 × 128 `float32` values takes {wide[seconds]:s}, and adds {wide[added memory over X]:%}
  of their size in memory. Twenty million rows of well-separated groups get a gap of {tall[gap]:%} in {tall[seconds]:s}.
  [Larger tables](docs/large.md) are read from disk a piece at a time."""


def verdicts(read: Read) -> str:
    claims = pd.concat([read("claims"), read("findings")]).set_index("claim")
    numbers = {name: _numbers(claims.loc[claim, "ours"]) for name, claim in _QUOTED.items()}
    numbers["tuned"] = numbers["tuned"][1::2]  # Each follows its n.
    ends = read("nlr_vs_newton/trials").query("part == 'accuracy'").groupby("solver")["explained"].median()
    return fill(_VERDICTS, **numbers, ends=ends, papers_rtr=claims.loc[_QUOTED["rtr"], "paper"])


def time_of_the_proof(read: Read) -> str:
    times = read("known_optima/trials").pivot_table("seconds", ["dataset", "n_clusters"], "solver", "median")
    digits = read("exact/trials").query("dataset == 'digits'").groupby("solver")["seconds"].median()
    ratio = times["estimator"] / times["kmeans10"]
    return fill(_TIME, ratio=ratio, whole=digits["estimator"])


def headlines(read: Read) -> str:
    return "\n".join(bullets(read) for bullets in (_cost, _bounds, _rivals, _size))


def _numbers(text: str) -> pd.Series:
    return pd.Series([float(number.replace(",", "")) for number in re.findall(r"\d[\d,]*(?:\.\d+)?", text)])


def _cost(read: Read) -> str:
    totals = read("known_optima/summary").groupby("solver").sum()
    seconds = read("known_optima/trials").query("solver == 'estimator'")["seconds"].median()
    return fill(_COST, ours=totals.loc["estimator"], theirs=totals.loc["kmeans100"], seconds=seconds)


def _bounds(read: Read) -> str:
    trials = read("exact/trials")
    planar = trials.query("part == 'planar'")
    few, many = (trials.query(f"part == '{size}touching' and solver == 'certify_linear'") for size in ("", "large_"))
    hours, n_tight = planar["published_seconds"].sum() / 3600, (planar["gap"] <= 1e-4).sum()
    return fill(_BOUNDS, planar=planar, few=few, many=many, hours=hours, n_tight=n_tight)


def _rivals(read: Read) -> str:
    summary = read("frontier/summary")
    means = summary.query("workload == 'trimmed mean of the dense' and ours == 'estimator'").set_index("rival")
    races = summary.query("workload == 'all races' and rival != 'every rival'")
    *others, last = (
        fill("{0.won:count} of {0.races:count} races against {0.rival:name}", row) for row in races.itertuples()
    )
    won = f"{', '.join(others)}, and {last}"
    return fill(_RIVALS, faiss=means.loc["faiss"], kmeans=means.loc["kmeans1"], won=won)


def _size(read: Read) -> str:
    values = read("large/summary").set_index(["case", "measure"])["value"]
    return fill(_SIZE, wide=values["1,000,000 × 128 in float32, K = 50"], tall=values["20,000,000 × 16, K = 8"])
