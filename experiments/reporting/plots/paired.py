"""These panels compare methods on the same draws. Each returns what its marks mean."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import NullFormatter, PercentFormatter

from experiments.reporting import pairing
from experiments.reporting.plots.comparisons import Where, by_method
from experiments.reporting.plots.style import Look, look, quantity_of
from experiments.storing.tables import Run, select

_MARGIN = 2.0  # A logarithmic axis reaches this factor beyond the last finite ratio.


def _methods(run: Run, where: Where, y: str) -> tuple[pd.DataFrame, dict[str, Look]]:
    """Return the values of `y` by draw and solver, and the look of each of those solvers."""
    looks = {rows["solver"].iloc[0]: style for style, rows in by_method(run, select(run.trials, where), y)}
    return pairing.by_draw(run, where, y), looks


def profile(ax: Axes, run: Run, where: Where, *, y: str = "seconds") -> str:
    """Draw Dolan and Moré's performance profile: the share of draws on which `y` is within a factor of the least."""
    values, looks = _methods(run, where, y)
    ratios = values.div(values.min(axis=1), axis=0).mask(values.eq(0), 1.0)
    end = _MARGIN * np.max(ratios.to_numpy(float), where=np.isfinite(ratios.to_numpy(float)), initial=1.0)
    for solver, style in looks.items():
        finite = np.sort(ratios[solver][np.isfinite(ratios[solver])])
        shares = np.arange(len(finite) + 1) / values[solver].count()
        ax.step([1, *finite, end], [*shares, shares[-1]], where="post", color=style.colour, label=style.label)
    ax.set(xscale="log", xlim=(0.9, end), ylim=(-0.03, 1.03), ylabel="Draws within that factor")
    ax.set_xlabel(f"{quantity_of(y, run).label.removesuffix(' (s)')}, over the draw's best")
    ax.yaxis.set_major_formatter(PercentFormatter(1.0))
    return "Profile: a line ends at the share of the draws on which its method gets there at all."


def paired(ax: Axes, run: Run, where: Where, *, y: str, against: str) -> str:
    """Draw how far each method's `y` is from that of the solver `against`, draw by draw, with a 95% interval.

    A quantity with a logarithmic scale, such as a time, is compared by ratios, and any other by differences.
    """
    values, looks = _methods(run, where, y)
    if looks.pop(against, None) is None:
        return ""
    quantity = quantity_of(y, run)
    is_ratio = quantity.scale == "log"
    changes = (values.div if is_ratio else values.sub)(values[against], axis=0)
    shown = changes.where(np.isfinite(np.log(changes.where(changes > 0)) if is_ratio else changes))
    ax.set_xscale("log" if is_ratio else "linear")
    ax.xaxis.set_minor_formatter(NullFormatter())  # On a span of about a decade, those labels would overlap.
    ax.axvline(float(is_ratio), color=look(against, run).colour, linestyle="--", label=look(against, run).label)
    for place, (solver, style) in enumerate(looks.items()):
        ax.plot(shown[solver], np.full(len(shown), place - 0.2), ".", color=style.colour, alpha=0.5)
    limits = ax.get_xlim()
    for place, (solver, style) in enumerate(looks.items()):
        median, *interval = pairing.paired(changes[solver])
        ax.plot(np.clip(interval, *limits), [place, place], color=style.colour, label=style.label)
        ax.plot(median if limits[0] < median < limits[1] else np.nan, place, "D", color=style.colour)
        if n_never := np.isinf(values[solver]).sum():
            text = f"never in {n_never} of {values[solver].count()}"
            ax.text(0.98, place + 0.3, text, transform=ax.get_yaxis_transform(), ha="right", color=style.colour, size=8)
    ax.set(xlim=limits, ylim=(max(len(looks), 1) - 0.4, -0.6), yticks=[])
    ax.set_xlabel(f"{quantity.label.removesuffix(' (s)')}, {'over' if is_ratio else 'less'} the dashed method's")
    return "Paired: a dot is one draw; the diamond is their median, and the bar its 95% interval, given six draws."
