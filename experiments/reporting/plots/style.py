"""All figures share one look: a colour and a name for each method, and a label and a scale for each quantity."""

import re
from typing import Any, NamedTuple
from zlib import crc32

from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from experiments.storing.provenance import changed_settings
from experiments.storing.tables import Run


class Look(NamedTuple):
    label: str
    colour: str
    marker: str = "o"


# No two share a colour, and those of one figure are far apart.
_METHODS = {
    "product": Look("Newton, product (paper)", "#0072B2", "s"),
    "product_warm": Look("Product, μ in stages", "#44AA99", "D"),
    "product_tuned": Look("Newton, product, tuned", "#00B0D8", "P"),
    "cubic": Look("Newton, cubic model", "#8FD0F5", "D"),
    "simplex": Look("Newton, simplex", "#D55E00"),
    "simplex_random": Look("Newton, simplex", "#CC6677", "D"),
    "simplex_no_escape": Look("Newton, simplex", "#8E44AD", "<"),
    "simplex_random_no_escape": Look("Newton, simplex", "#4E9A06", ">"),
    "estimator": Look("RiemannianKMeans", "#661100", "P"),
    "estimator_unbounded": Look("Ours, without the bound", "#E4002B", "h"),
    "estimator_hasty": Look("Ours, with no time at all", "#D9C66B", "v"),
    "estimator_quick": Look("Ours, effort 0, one start", "#F2A900", "o"),
    "estimator_light": Look("Ours, effort 0.3", "#F06A25", "s"),
    "estimator_thorough": Look("Ours, effort 3", "#C071B8", "D"),
    "estimator_relaxed": Look("Ours, relaxation starts", "#E8590C", "s"),
    "estimator_seeded": Look("Ours, K-means++ starts", "#E377C2", "X"),
    "estimator_equal": Look("Ours, equal sizes", "#C1272D", "h"),
    "estimator_equal_quick": Look("Ours, equal sizes, effort 0", "#EFA00B", "o"),
    "estimator_capacities": Look("Ours, with capacities", "#9C4F96", "D"),
    "certify_equal": Look("certify with equal sizes", "#5C2E91"),
    "kmeans_constrained": Look("k-means-constrained, 10 starts", "#1A1A2E", "x"),
    "kmeans_constrained1": Look("k-means-constrained, 1 start", "#4F9DC4", "+"),
    "ablated": Look("Our search, less one mechanism", "#7B3F00"),
    "descent_relaxed": Look("One relaxation + descent", "#C9A400", "^"),
    "descent_seeded": Look("One K-means++ + descent", "#64A8F0", "v"),
    "prices_own": Look("Prices from the partition", "#1F4E9E"),
    "prices_multipliers": Look("Prices from the multipliers", "#2CA05A"),
    "predict": Look("Our predict", "#1B6B3A"),
    "nlr": Look("NLR, published", "#009E73", "^"),
    "nlr_tuned": Look("NLR, tuned", "#E69F00", "v"),
    "kmeans1": Look("K-means++, 1 start", "#888888", "x"),
    "kmeans10": Look("K-means++, 10 starts", "#000000", "x"),
    "kmeans100": Look("K-means++, 100 starts", "#4B3FC4", "+"),
    "kmeans_same_time": Look("K-means++, our time", "#2FB5A5", "+"),
    "kmeans_plain": Look("Plain KM++", "#999933", "+"),
    "kmeans_predict": Look("KMeans.predict", "#7F8C2A"),
    "pca_kmeans": Look("PCA, then K-means++", "#5B6FD6", "1"),
    "minibatch": Look("MiniBatchKMeans", "#17A589", "^"),
    "faiss": Look("faiss", "#3FA9F5", "*"),
    "superkmeans": Look("SuperKMeans", "#1B7F3B", "X"),
    "intelex": Look("scikit-learn-intelex, 1 start", "#8A5CF0", "1"),
    "race_faiss": Look("Ours, against faiss", "#0B4F8A", "<"),
    "race_faiss_hurried": Look("Ours, against a hurried faiss", "#2C7FB8", "<"),
    "race_faiss_thorough": Look("Ours, against a thorough faiss", "#08306B", "<"),
    "race_superkmeans": Look("Ours, against SuperKMeans", "#8DBF2E", ">"),
    "race_superkmeans_hurried": Look("Ours, against a hurried SuperKMeans", "#B5D96B", ">"),
    "race_superkmeans_thorough": Look("Ours, against a thorough SuperKMeans", "#55801A", ">"),
    "race_kmeans_hurried": Look("Ours, against a hurried KMeans", "#C49A9A", "^"),
    "race_kmeans1": Look("Ours, against one KMeans start", "#9E5F5F", "^"),
    "race_kmeans10": Look("Ours, against ten KMeans starts", "#6B3333", "^"),
    "spectral": Look("Spectral", "#CC79A7", "<"),
    "spectral_tuned": Look("Spectral, tuned", "#882255", ">"),
    "nmf": Look("NMF", "#56B4E9", "p"),
    "nmf_tuned": Look("NMF, tuned", "#332288", "h"),
    "carson": Look("Carson, paper's λ", "#AA4499", "^"),
    "carson_authors": Look("Carson, authors' path", "#2EC4C4", "v"),
    "iamanpg": Look("I-AManPG (rebuilt)", "#117733", "D"),
    "iamanpg_random": Look("I-AManPG, random start", "#DDCC77", "d"),
    "rtr": Look("Trust regions", "#2E8B3D", "^"),
    "cg": Look("CG, longer line search", "#B5479B", "v"),
    "cg_default": Look("CG, pymanopt's defaults", "#CDB54A", "<"),
    "gradient_descent": Look("Gradient descent", "#7A7A7A", ">"),
    "syrk": Look("One product AᵀA", "#A6A6A6"),
    "sdp": Look("SDP by SCS", "#A88BDB", "*"),
    "certify_closed_form": Look("certify, closed form alone", "#A3A02C", "^"),
    "certify_linear": Look("certify at its defaults", "#8C2D04"),
    "certify_long": Look("certify, to 0.01% or a minute", "#1D5F8A"),
    "certify_patient": Look("certify, up to two minutes", "#F28E2B", "D"),
    "certify_sdp": Look("certify with method sdp", "#6699CC", "s"),
    "only_prices": Look("The price bound", "#5FA832", "o"),
    "only_low_rank": Look("The low-rank bound", "#9467BD", "^"),
    "only_no_cuts": Look("The SDP without cuts", "#6BC3D6", "v"),
    "only_semidefinite": Look("The SDP with cuts", "#C2185B", "s"),
}
_GUEST_COLOURS = ("#FF1493", "#00BB00", "#7B00FF", "#8B5A2B", "#0000FF", "#FF7F7F", "#005F5F", "#B8B800")
_ATTRIBUTION = re.compile(r" \(paper\)|, published|, paper's λ|, authors' path|, pymanopt's defaults")


def _own(run: Run | None, section: str) -> dict[str, Any]:
    """Return what the experiment's YAML says under `exp.figure.methods` or `exp.figure.axes`."""
    return (run.config["exp"].get("figure") or {}).get(section, {}) if run else {}


def look(solver: str, run: Run | None = None) -> Look:
    """Return the label, colour and marker of a solver.

    Given a run, the label also says how the simplex form was set, unless the experiment gives a label itself.
    """
    style = _METHODS.get(solver) or Look(solver.replace("_", " "), _guest_colour(solver, run))
    if run and (marks := _simplex_marks(run, solver)):
        style = style._replace(label=f"{style.label} ({', '.join(marks)})")
    style = style._replace(**_own(run, "methods").get(solver, {}))
    if run and _is_overridden(run, solver):
        label, n_credits = _ATTRIBUTION.subn(", other settings", style.label)
        is_credited = not n_credits and (run.config["exp"].get("figure") or {}).get("is_papers")
        style = style._replace(label=f"{label}, other settings" if is_credited else label)
    return style


def _guest_colour(solver: str, run: Run | None) -> str:
    """Return a colour for a user's own solver. Such solvers take, in turn, colours that no method of ours has."""
    chosen = [*run.config.get("solver", ()), *run.tables.get("trials", {}).get("solver", ())] if run else []
    place = [name for name in dict.fromkeys([*chosen, solver]) if name not in _METHODS].index(solver)
    return _GUEST_COLOURS[place] if place < len(_GUEST_COLOURS) else f"#{crc32(solver.encode()) & 0xBFBFBF:06X}"


def _is_overridden(run: Run, solver: str) -> bool:
    """Tell whether the command changed the method itself, and not only its problem."""
    keys = [line.lstrip("+~").partition("=")[0] for line in changed_settings(run.provenance.get("command", ""))]
    has_start = "init" in run.config.get("solver", {}).get(solver, {})
    return any(f"{key}.".startswith(f"solver.{solver}.") or (key == "init" and has_start) for key in keys)


def _simplex_marks(run: Run, solver: str) -> list[str]:
    """List the words for a simplex solver's label that say how it starts and whether it has the escape.

    A setting that a part or a sweep varies is left out, since the stored config holds only one of its values.
    """
    settings = run.config.get("solver", {}).get(solver, {})
    if settings.get("_target_") != "core.solve" or settings.get("method", "simplex") != "simplex":
        return []
    varied = set(run.provenance["swept"])
    for part in run.config["exp"]["parts"].values():
        varied |= {key for section in ("set", "grid") for key in (part or {}).get(section, {})}
    start = {"auto": "PCA start", "spectral": "PCA start", "random": "random start"}
    marks = {
        "init": start.get(str(settings.get("init", "auto")), "given start"),
        "escape": "no escape" if settings.get("escape", False) is False else "with escape",  # Null is on.
    }
    return [mark for key, mark in marks.items() if not varied & {key, f"solver.{solver}.{key}"}]


class Quantity(NamedTuple):
    label: str
    scale: str = "linear"
    linear_below: float = 1.0  # For a "symlog" scale, which can show zero.
    percent: bool = False
    symbol: str = ""  # For a title such as "n = 100". Default: the label.


_QUANTITIES = {
    "iteration": Quantity("Iteration", "symlog"),
    "seconds": Quantity("Time (s)", "log"),
    "seconds_per_iteration": Quantity("Time per iteration (s)", "log"),
    "n_iter": Quantity("Iterations"),
    "loss_gap": Quantity("Loss above the best found", "symlog", 1e-10),
    "gradient_norm": Quantity("Gradient norm", "log"),
    "min_eigenvalue": Quantity("Smallest Hessian eigenvalue", "symlog", 1e-4),
    "accuracy": Quantity("Accuracy", percent=True),
    "misclustering": Quantity("Mis-clustering error", percent=True),
    "exact": Quantity("Draws recovered exactly", percent=True),
    "certified": Quantity("Draws proved optimal", percent=True),
    "nmi": Quantity("Normalised mutual information"),
    "z_distance": Quantity("‖Z − Z*‖, by the factor if there is one"),
    "z_distance_rounded": Quantity("‖Z − Z*‖, by the labels"),
    "negativity": Quantity("‖U₋‖", "symlog", 1e-5),
    "cost": Quantity("K-means cost"),
    "excess": Quantity("Cost above the reference, relative", "symlog", 1e-4),
    "gap": Quantity("Gap to the lower bound, relative", "symlog", 1e-5),
    "n_samples": Quantity("Sample size n", "log", symbol="n"),
    "n_features": Quantity("Dimension d", "log", symbol="d"),
    "n_clusters": Quantity("Clusters K", symbol="K"),
    "rank": Quantity("Rank r", symbol="r"),
    "mu": Quantity("Barrier weight μ", "log", symbol="μ"),
    "data.gamma": Quantity("Separation γ", symbol="γ"),
    "data.n_clusters": Quantity("True clusters"),
    "data.n_components": Quantity("Nyström features"),
    "init": Quantity("Start"),
    "max_iter": Quantity("Iteration limit"),
    "tol": Quantity("Tolerance", "log"),
    "step": Quantity("Step size", "log"),
    "n_init": Quantity("Starts"),
    "clock": Quantity("Time (s)", "log"),
    "peak_bytes": Quantity("Memory beyond X (bytes)", "log"),
}
SAME_AS = {"data.n": "n_samples", "data.d": "n_features"}


def quantity_of(column: str, run: Run | None = None) -> Quantity:
    return _known_quantity(column, run)._replace(**_own(run, "axes").get(column, {}))


def _known_quantity(column: str, run: Run | None) -> Quantity:
    """Look up a column's label and scale.

    A config key that has no entry is put into words: solver.nlr_tuned.step is "Step (NLR, tuned)".
    """
    if known := _QUANTITIES.get(SAME_AS.get(column, column)):
        return known
    *owners, name = column.split(".")
    plain = _QUANTITIES.get(name) or Quantity(name.replace("_", " ").capitalize())
    if owners[:1] == ["solver"] and len(owners) == 2:
        return plain._replace(label=f"{plain.label} ({look(owners[1], run).label})", symbol="")
    return plain


def caption(column: str, value: Any, run: Run | None = None) -> str:
    if column in ("part", "dataset", "data.shape"):
        return str(value).replace("_", " ")
    if column == "solver":
        return look(value, run).label
    quantity = quantity_of(column, run)
    text = f"{value:,g}" if isinstance(value, float) else f"{value:,}" if isinstance(value, int) else value
    return f"{quantity.symbol or quantity.label} = {text}"


def dress(ax: Axes, which: str, column: str, run: Run | None = None) -> None:
    """Label and scale the "x" or "y" axis for a column. Call it before drawing."""
    quantity = quantity_of(column, run)
    axis, set_scale = (ax.xaxis, ax.set_xscale) if which == "x" else (ax.yaxis, ax.set_yscale)
    axis.set_label_text(quantity.label)
    if quantity.scale == "symlog":
        set_scale("symlog", linthresh=quantity.linear_below, linscale=2 if column == "excess" else 1)
        axis.get_major_locator().set_params(numticks=7)  # type: ignore[call-arg]
    else:
        set_scale(quantity.scale)
    if quantity.percent:
        axis.set_major_formatter(PercentFormatter(1.0))
