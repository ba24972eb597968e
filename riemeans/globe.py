"""Places on the globe are clustered as points in space, so that K-means and its proofs apply unchanged.

The straight line between two points is their chord. It is shorter than the way along the surface by 0.1% at 1,000 km.
"""

import re

import numpy as np

EARTH_RADIUS = 6371.0088
"""This is the Earth's mean radius, in km."""

RANGES = {"latitude": (-90, 90), "longitude": (-180, 360)}  # Longitudes are written from −180, or from 0.

_WORDS = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-zä]+")
_NAMES = {
    "latitude": re.compile(r"(gps|geo)?lat|.*latitud(e|es|ine)?|breitengrad|breddegrad"),
    "longitude": re.compile(r"(gps|geo)?(lon|lng|long)|.*longitud(e|es|ine)?|l(ä|ae)ngengrad|lengdegrad"),
}


def coordinate_named(name: str) -> str | None:
    """Return "latitude" or "longitude" if a column's name says so, as `pickup_lat` and `decimalLongitude` do."""
    words = [word.lower() for word in _WORDS.findall(name)]
    return next((kind for kind, pattern in _NAMES.items() if any(map(pattern.fullmatch, words))), None)


def out_of_range(degrees: np.ndarray, coordinate: str) -> np.ndarray:
    """Return the indices of the values that cannot be a "latitude", or a "longitude"."""
    low, high = RANGES[coordinate]
    return np.flatnonzero((degrees < low) | (degrees > high))


def points_of(degrees: np.ndarray, radius: float = EARTH_RADIUS) -> np.ndarray:
    """Convert rows of latitude and longitude to points in space. The third axis runs through the North Pole."""
    from scipy.special import cosdg, sindg

    latitudes, longitudes = degrees.T
    # These functions are exact at right angles, so a pole is one point and so are the longitudes 180 and −180.
    from_axis = cosdg(latitudes)
    return radius * np.column_stack([from_axis * cosdg(longitudes), from_axis * sindg(longitudes), sindg(latitudes)])


def degrees_of(points: np.ndarray) -> np.ndarray:
    """Return the latitude and longitude of the place straight above each point."""
    x, y, z = points.T + 0.0  # Adding zero turns −0 into 0.
    return np.degrees(np.column_stack([np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)]))


def surface_distances(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Return the great-circle distances in km between the places above two arrays of points, row by row."""
    sines = np.linalg.norm(np.cross(first, second), axis=-1)
    return EARTH_RADIUS * np.arctan2(sines, (first * second).sum(axis=-1))


def north_and_east(point: np.ndarray) -> np.ndarray:
    """Return two rows: the unit vectors that point north and east at the place above this point."""
    latitude, longitude = degrees_of(point[None])[0]
    return points_of(np.array([[latitude + 90, longitude], [0, longitude + 90]]), radius=1.0)
