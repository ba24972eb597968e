"""A map shows places with north up, or around the pole if they surround it."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import SubFigure
from matplotlib.ticker import MaxNLocator, MultipleLocator
from mpl_toolkits.axes_grid1.anchored_artists import AnchoredSizeBar

from riemeans.globe import EARTH_RADIUS

_POLAR_LATITUDE, _POLAR_SPAN = 60, 90  # Degrees. Beyond both, straight meridians would distort the map too much.
_TRUE_TO_SCALE = 1.1  # The most by which a degree of longitude may vary across a map that gets a scale bar.
_KM_PER_DEGREE = np.radians(EARTH_RADIUS)
_LEAST_GAP = 10  # Degrees. Places that leave no such gap get the usual map of the world.
_MARGIN = 0.08


def add_map(figure: SubFigure, degrees: np.ndarray) -> tuple[Axes, np.ndarray]:
    """Add axes that suit these latitudes and longitudes, and return them with the places' coordinates on them."""
    latitudes, longitudes = degrees[:, 0], _unwrapped(degrees[:, 1])
    is_near_a_pole = latitudes.min() >= _POLAR_LATITUDE or latitudes.max() <= -_POLAR_LATITUDE
    if is_near_a_pole and (np.ptp(longitudes) > _POLAR_SPAN or np.abs(latitudes).max() == 90):
        return _add_polar_map(figure, latitudes, longitudes)
    ax = figure.add_subplot(xlabel="Longitude", ylabel="Latitude", xmargin=_MARGIN, ymargin=_MARGIN)
    ax.xaxis.set_major_formatter(lambda value, _: _longitude(value))
    ax.yaxis.set_major_formatter(lambda value, _: _angle(value, "NS") if abs(value) <= 90 else "")
    ax.locator_params(nbins=5, steps=[1, 2, 3, 5, 6, 10])
    if np.ptp(longitudes) > 180:
        ax.set(aspect=1, xmargin=0.01, ylim=(-90, 90), yticks=range(-90, 91, 30))
        ax.xaxis.set_major_locator(MultipleLocator(60))
        return ax, np.column_stack([longitudes, latitudes])
    # A degree of longitude is cos(latitude) times as long as one of latitude.
    shrinkage = np.cos(np.radians(latitudes.min() + np.ptp(latitudes) / 2))
    ax.set_aspect(1 / shrinkage, adjustable="datalim")
    cosines = np.cos(np.radians(latitudes))
    extent = _KM_PER_DEGREE * max(np.ptp(longitudes) * shrinkage, np.ptp(latitudes))
    if extent and cosines.max() <= _TRUE_TO_SCALE * cosines.min():
        km = MaxNLocator(5, steps=[1, 2, 5, 10]).tick_values(0, extent)[1]
        width = km / _KM_PER_DEGREE / shrinkage
        ax.add_artist(AnchoredSizeBar(ax.transData, width, f"{km:,g} km", "lower right", frameon=False))
    return ax, np.column_stack([longitudes, latitudes])


def _add_polar_map(figure: SubFigure, latitudes: np.ndarray, longitudes: np.ndarray) -> tuple[Axes, np.ndarray]:
    """Put the pole in the middle, with the prime meridian below the North Pole or above the South Pole."""
    side, from_pole = int(np.sign(latitudes[0])), 90 - np.abs(latitudes)
    ax = figure.add_subplot(projection="polar", theta_offset=-side * np.pi / 2, theta_direction=side)
    ax.set_ylim(0, (1 + _MARGIN) * from_pole.max() or 1)
    ax.xaxis.set_major_formatter(lambda value, _: _longitude(np.degrees(value)))
    ax.yaxis.set_major_formatter(lambda value, _: _angle(side * (90 - value), "NS"))
    ax.yaxis.set_major_locator(MaxNLocator(3, prune="lower"))
    return ax, np.column_stack([np.radians(longitudes), from_pole])


def _unwrapped(longitudes: np.ndarray) -> np.ndarray:
    """Cut the globe open at the widest gap between the places, so that the date line parts no neighbours."""
    turned = longitudes % 360
    ordered = np.sort(turned)
    gaps = np.diff(ordered, prepend=ordered[-1] - 360)
    if gaps.max() < _LEAST_GAP:
        return turned - 360 * (turned > 180)
    westmost = ordered[gaps.argmax()]
    return turned + 360 * (turned < westmost) - 360 * (westmost > 180)


def _longitude(degrees: float) -> str:
    return _angle((degrees + 180) % 360 - 180, "EW")


def _angle(degrees: float, sides: str) -> str:
    size = round(abs(degrees), 7)
    return f"{size:.10g}°{'' if size in (0, 180) else sides[int(degrees < 0)]}"
