"""`GeographicTransformer` prepares latitudes and longitudes for K-means in a scikit-learn pipeline."""

from numbers import Real
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils import Tags, check_array
from sklearn.utils._param_validation import Interval
from sklearn.utils.validation import validate_data

from riemeans.globe import EARTH_RADIUS, RANGES, coordinate_named, degrees_of, out_of_range, points_of


class GeographicTransformer(TransformerMixin, BaseEstimator):
    """Convert latitudes and longitudes to points in space, where distances are in km.

    Degrees are no measure of distance: a degree of longitude shrinks towards the poles, and jumps at the date line.
    K-means on the converted points measures the chord between two places, which is within 0.1% of the way along the
    sphere up to 1,000 km. Its cost and its lower bound are then in km².

    Parameters
    ----------
    radius : float, default=6371.0088
        This is the radius of the sphere, and sets the unit of distance. The default is the Earth's mean radius in km.

    Attributes
    ----------
    n_features_in_ : int
        This is the number of columns that `fit` saw, which is 2.
    feature_names_in_ : ndarray of shape (2,)
        These are the names of those columns. The attribute exists only if X had column names that are all strings.

    Examples
    --------
    >>> from sklearn.pipeline import make_pipeline
    >>> from riemeans import RiemannianKMeans
    >>> places = [[-17.0, 179.8], [-17.0, -179.6], [-21.0, -175.0]]
    >>> pipeline = make_pipeline(GeographicTransformer(), RiemannianKMeans(2, random_state=0))
    >>> pipeline.fit_predict(places).tolist()
    [0, 0, 1]
    >>> pipeline[0].inverse_transform(pipeline[1].cluster_centers_).round(1).tolist()
    [[-17.0, -179.9], [-21.0, -175.0]]
    """

    _parameter_constraints: ClassVar[dict[str, list[Any]]] = {"radius": [Interval(Real, 0, None, closed="neither")]}

    def __init__(self, radius: float = EARTH_RADIUS) -> None:
        self.radius = radius

    def fit(self, X: ArrayLike, y: object = None) -> Self:
        """Check X and note the names of its columns. Nothing else is learnt.

        Parameters
        ----------
        X : array-like of shape (n, 2)
            Each row is a latitude and then a longitude, in degrees.
        y : object, optional
            It is ignored, and is accepted for compatibility with scikit-learn.

        Returns
        -------
        self : GeographicTransformer
            The transformer itself is returned.
        """
        self._degrees(X, reset=True)
        return self

    def transform(self, X: ArrayLike) -> np.ndarray:
        """Convert places to points in space.

        Parameters
        ----------
        X : array-like of shape (n, 2)
            Each row is a latitude from −90 to 90, and then a longitude from −180 to 360, in degrees.

        Returns
        -------
        points : ndarray of shape (n, 3)
            The origin is the centre of the sphere, and the third axis runs through the North Pole.
        """
        return points_of(self._degrees(X, reset=False), self.radius)

    def inverse_transform(self, X: ArrayLike) -> np.ndarray:
        """Convert points in space, such as the centres of clusters, to the places straight above them.

        Parameters
        ----------
        X : array-like of shape (n, 3)
            These points need not lie on the sphere.

        Returns
        -------
        degrees : ndarray of shape (n, 2)
            Each row is a latitude, and then a longitude from −180 to 180.
        """
        points = check_array(X, dtype=np.float64)
        if points.shape[1] != 3:
            raise ValueError(f"X must have the 3 columns that transform gives, but has {points.shape[1]}.")
        return degrees_of(points)

    def get_feature_names_out(self, input_features: ArrayLike | None = None) -> np.ndarray:
        """Return the names of the three columns that `transform` gives.

        Parameters
        ----------
        input_features : array-like of str, optional
            It is ignored, and is accepted for compatibility with scikit-learn.

        Returns
        -------
        names : ndarray of shape (3,)
            The names are "x", "y" and "z".
        """
        return np.array(["x", "y", "z"], dtype=object)

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.requires_fit = False
        return tags

    def _degrees(self, X: ArrayLike, reset: bool) -> np.ndarray:
        self._validate_params()
        degrees = validate_data(self, X, dtype=np.float64, reset=reset)
        if degrees.shape[1] != 2:
            raise ValueError(f"X must have 2 columns, a latitude and a longitude, but has {degrees.shape[1]}.")
        if [coordinate_named(str(name)) for name in getattr(X, "columns", ())] == ["longitude", "latitude"]:
            raise ValueError("The names of the columns of X put the longitude first. The latitude must come first.")
        for values, (name, (low, high)) in zip(degrees.T, RANGES.items(), strict=True):
            if len(rows := out_of_range(values, name)):
                raise ValueError(
                    f"Row {rows[0]} of X has the {name} {values[rows[0]]:g}, which is not from {low} to {high}. "
                    "The columns must be the latitude and then the longitude, in degrees."
                )
        return degrees
