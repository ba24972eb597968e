"""All figures share one look: a colour and a name for each method, and a label and a scale for each quantity."""

from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple
from zlib import crc32

import yaml
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from experiments.planning import config_files, user_code
from experiments.running.yardstick import TOLERANCES
from experiments.storing.provenance import changed_settings
from experiments.storing.tables import Run

_GUEST_COLOURS = ("#FF1493", "#00BB00", "#7B00FF", "#8B5A2B", "#0000FF", "#FF7F7F", "#005F5F", "#B8B800")


class Look(NamedTuple):
    """Says how a solver is shown. Its config gives any of these under `_look_`."""

    label: str
    colour: str
    marker: str = "o"
    credit: str = ""  # It follows the label, and says whose settings these are. An override takes it away.
    paper_label: str = ""  # The label in the paper's own figures.
    qualifier: str = ""  # The path of a function of (run, solver), which lists further words for the label.
    on_top: bool = False  # No other line hides this one.
    curve: str = ""  # The settings of one method lie on one curve of cost against time.
    is_default: bool = False  # This is the method at its defaults.
    family: str = ""  # A summary treats the solvers of one family alike.
    rival: str = ""  # The name of the rival, if this solver is a race.


@dataclass
class Drawn(Run):
    """Panels get a run in this form: with the layout of their figure, and with a record of the methods drawn."""

    layout: dict[str, Any] = field(default_factory=dict)
    offered: set[str] = field(default_factory=set)  # The solvers that the present panel has asked for,
    shown: set[str] = field(default_factory=set)  # and those of them that had a value to show.


def layout_of(run: Run | None) -> dict[str, Any]:
    """Return the layout of the figure that is being drawn, or else that of the run's main figure."""
    return run.layout if isinstance(run, Drawn) else (run.config.get("exp", {}).get("figure") or {}) if run else {}


def look(solver: str, run: Run | None = None) -> Look:
    """Return how a solver is shown: as its config says, unless the figure's `methods` say otherwise."""
    given, layout = _given(solver, run), layout_of(run)
    if unknown := set(given) - set(Look._fields):
        raise ValueError(f"The _look_ of {solver} has no key {min(unknown)!r}. Valid: {', '.join(Look._fields)}.")
    style = Look(solver.replace("_", " "), given.get("colour") or _guest_colour(solver, run))._replace(**given)
    label, credit, is_papers = style.label, style.credit, layout.get("is_papers", False)
    if is_papers and style.paper_label:
        label, credit = style.paper_label, ""
    if run and style.qualifier and (words := user_code.load(style.qualifier, "a label's qualifier")(run, solver)):
        label = f"{label} ({', '.join(words)})"
    if run and (credit or is_papers) and _is_overridden(run, solver):
        credit = ", other settings"
    return style._replace(**{"label": label + credit} | layout.get("methods", {}).get(solver, {}))


@cache
def look_in(file: Path | None) -> dict[str, Any]:
    """Return the `_look_` in a solver's YAML file."""
    settings = yaml.safe_load(file.read_bytes()).get(file.stem) if file else None
    return (settings or {}).get(user_code.LOOK, {})


def _given(solver: str, run: Run | None) -> dict[str, Any]:
    """A run of an earlier release stored no look, and a race's rival has none in the run, so the file stands in."""
    stored = run.config.get("solver", {}).get(solver, {}) if run else {}
    return stored.get(user_code.LOOK) or look_in(config_files.find("solver", solver))


def _guest_colour(solver: str, run: Run | None) -> str:
    """Return a colour for a solver that names none. Such solvers take, in turn, colours that no method of ours has."""
    chosen = [*run.config.get("solver", ()), *run.tables.get("trials", {}).get("solver", ())] if run else []
    place = [name for name in dict.fromkeys([*chosen, solver]) if not _given(name, run).get("colour")].index(solver)
    return _GUEST_COLOURS[place] if place < len(_GUEST_COLOURS) else f"#{crc32(solver.encode()) & 0xBFBFBF:06X}"


def _is_overridden(run: Run, solver: str) -> bool:
    """Tell whether the command changed the method itself, and not only its problem."""
    keys = [line.lstrip("+~").partition("=")[0] for line in changed_settings(run.provenance.get("command", ""))]
    has_start = "init" in run.config.get("solver", {}).get(solver, {})
    return any(f"{key}.".startswith(f"solver.{solver}.") or (key == "init" and has_start) for key in keys)


class Quantity(NamedTuple):
    label: str
    scale: str = "linear"
    linear_below: float = 1.0  # For a "symlog" scale, which can show zero.
    percent: bool = False
    symbol: str = ""  # For a title such as "n = 100". Default: the label.


QUANTITIES = {
    "iteration": Quantity("Iteration", "symlog"),
    "from_end": Quantity("Iterations from the end"),
    "seconds": Quantity("Time (s)", "log"),
    "cpu_seconds": Quantity("Processor time (s)", "log"),
    **{name: Quantity(f"Time to {name.rpartition('_')[2]} (s)", "log") for name in TOLERANCES},
    "seconds_per_iteration": Quantity("Time per iteration (s)", "log"),
    "n_iter": Quantity("Iterations"),
    "n_factorizations": Quantity("Factorizations"),
    "n_rejected": Quantity("Rejected steps"),
    "sdp_gap": Quantity("Gap to the SDP, relative", "symlog", 1e-5),
    "sdp_error": Quantity("Larger of |gap| and infeasibility", "log"),
    "infeasibility": Quantity("Infeasibility", "symlog", 1e-7),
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
    return _known_quantity(column, run)._replace(**layout_of(run).get("axes", {}).get(column, {}))


def _known_quantity(column: str, run: Run | None) -> Quantity:
    """Look up a column's label and scale.

    A config key that has no entry is put into words: solver.nlr_tuned.step is "Step (NLR, tuned)".
    """
    if known := QUANTITIES.get(SAME_AS.get(column, column)):
        return known
    *owners, name = column.split(".")
    plain = QUANTITIES.get(name) or Quantity(name.replace("_", " ").capitalize())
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
