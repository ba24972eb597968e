"""--geographic, and GeographicTransformer."""

import doctest
import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from sklearn.base import clone
from sklearn.metrics.pairwise import haversine_distances
from sklearn.pipeline import make_pipeline

from data_prep.readers import read_table, select_features
from riemeans import GeographicTransformer, RiemannianKMeans, transformer
from riemeans.cli.geographic import on_globe
from riemeans.cli.main import main
from riemeans.cli.output.maps import add_map
from tests.core.oracles import all_partitions
from tests.riemeans.test_streaming import assert_streams_as_held

CASES = Path(__file__).parent / "cases"
RADIUS = 6371.0088
ON_GLOBE = "--geographic", "lat", "lon"


def kilometres(first, second):
    return RADIUS * haversine_distances(np.radians(first), np.radians(second))


def chord_cost(degrees, labels):
    """The cost is each cluster's sum of squared chords over twice its size, which needs no points in space."""
    squares = np.square(2 * RADIUS * np.sin(kilometres(degrees, degrees) / (2 * RADIUS)))
    return sum(squares[labels == k][:, labels == k].sum() / (2 * np.sum(labels == k)) for k in set(labels))


def write(degrees, **others):
    pd.DataFrame({"lon": degrees[:, 1], "lat": degrees[:, 0], **others}).to_csv("rows.csv", index=False)


def scattered(count, latitudes=(-90, 90), longitudes=(-180, 360)):
    return np.random.default_rng(0).uniform(*np.transpose([latitudes, longitudes]), (count, 2))


@pytest.mark.parametrize(
    "region",
    [
        ((-90, 90), (-180, 360)),
        ((88, 90), (-180, 180)),
        ((-90, -89.9), (0, 360)),
        ((60, 60.0001), (179.9999, 180.0001)),
    ],
)
def test_the_cost_the_proof_and_the_distances_are_in_km(run, region):
    write(degrees := scattered(9, *region))
    found = run("rows.csv", "-k", 3, *ON_GLOBE, "-o", "out.csv", "--with-input", "--save", "model.json")
    out = pd.read_csv("out.csv")
    assert (found["columns_used"], found["distance_unit"]) == (["lat", "lon"], "km")
    assert found["cost"] == pytest.approx(chord_cost(degrees, out.cluster.to_numpy()), rel=1e-6)
    assert found["variance_explained"] == pytest.approx(1 - found["cost"] / chord_cost(degrees, np.zeros(9)))
    least = all_partitions(GeographicTransformer().transform(degrees), 3)[1][0]
    assert 0.9 * least < found["lower_bound"] <= least * (1 + 1e-9)
    to_centres = kilometres(degrees, found["centers_in_file_units"])
    np.testing.assert_allclose(out.distance, to_centres[np.arange(9), out.cluster], rtol=1e-6, atol=1e-9)
    assert run("rows.csv", "--model", "model.json", "--check")["confirmed"]
    assert run("rows.csv", "--model", "model.json")["cost"] == pytest.approx(found["cost"])


def test_the_rounding_of_places_is_measured_and_bounded(run):
    write(scattered(300).round(6))
    places = on_globe(select_features(read_table(Path("rows.csv"))), [1, 0])
    assert 0 < np.linalg.norm(places.exact_loss(), axis=1).max() < places.largest_loss / np.sqrt(300)


def test_one_place_under_different_degrees_costs_nothing(run):
    write(np.array([[90, 0], [90, 77.7], [10.1, 180], [10.1, -180], [-90, 5], [-90, 300]]))
    found = run("rows.csv", "-k", 3, *ON_GLOBE, "--report", "page.html")
    assert (found["sizes"], found["cost"], found["optimal"]) == ([2, 2, 2], 0, True)


def test_the_date_line_cuts_no_island(run):
    task = CASES / "dateline.csv", "--geographic", "latitude", "longitude", "--classes", "island"
    found = run(*task, "-k", 3)
    assert sorted(found["classes"]["rows"]) == [[0, 0, 30], [0, 30, 0], [30, 0, 0]]
    assert abs(found["centers_in_file_units"][0][1]) > 179.9
    assert run(*task, "-k", "2:4", "--tol", 1)["centers_in_file_units"] == pytest.approx(
        np.array(found["centers_in_file_units"])
    )
    assert run(*task[:4], "--labels", "island")["cost"] == pytest.approx(found["cost"])


def test_the_advice_to_measure_in_km_can_be_followed_and_saves_a_fifth(run):
    task, degrees = (CASES / "stops.csv", "-k", 8, "--tol", 1), pd.read_csv(CASES / "stops.csv")[["lat", "lon"]]
    (warning,) = run(*task, "--columns", "lat", "lon", "-o", "out.csv")["notes"]
    assert warning.startswith("Warning") and warning.endswith("pass --geographic lat lon")
    found = run(*task, "--columns", "lat", "lon", *ON_GLOBE)
    assert not found["notes"]
    assert chord_cost(degrees, pd.read_csv("out.csv").cluster.to_numpy()) > 1.15 * found["cost"]


@pytest.mark.parametrize(
    ("names", "scale", "advice"),
    [
        (["pickup_latitude", "pickup_longitude"], 1, "pickup_latitude pickup_longitude"),
        (["LNG", "LAT"], 1, "LAT LNG"),
        (["decimalLatitude", "decimalLongitude"], 1, "decimalLatitude decimalLongitude"),
        (["Lat (deg)", "Long (deg)"], 1, "'Lat (deg)' 'Long (deg)'"),
        (["lat", "lon"], 1000, None),
        (["latency", "longevity"], 1, None),
        (["lateral", "longitudinal"], 1, None),
    ],
)
def test_only_columns_that_are_named_and_valued_like_coordinates_get_the_warning(run, names, scale, advice):
    pd.DataFrame(scale * scattered(12, (40, 50), (0, 9)), columns=names).to_csv("rows.csv", index=False)
    notes = run("rows.csv", "-k", 2, "--tol", 1)["notes"]
    assert [note.partition("--geographic ")[2] for note in notes if "--geographic" in note] == [advice] * bool(advice)


def test_what_cannot_be_places_is_refused_with_its_cause(run, capsys):
    write(scattered(12, (40, 50), (100, 120)), size=np.linspace(0, 1, 12))
    assert "swapped, pass --geographic lat lon" in run("rows.csv", "-k", 2, "--geographic", "lon", "lat", code=2)
    assert "by their names" in run(CASES / "late_orders.csv", "-k", 1, "--geographic", "lon", "lat")["notes"][0]
    for options in (["--geographic", "lat", "lat"], [*ON_GLOBE, "--columns", "size"], [*ON_GLOBE, "--weights", "lat"]):
        assert "two different columns" in run("rows.csv", "-k", 2, *options, code=2)
    assert "--exclude-rows 25" in run(CASES / "total_row.csv", "-k", 2, *ON_GLOBE, code=2)
    run("rows.csv", "-k", 2, *ON_GLOBE, "--save", "model.json")
    write(np.array([[45.5, 110.5], [45.5, 400.5]]))
    assert "row 2 (line 3 of the file), column 'lon': 400.5" in run("rows.csv", "--model", "model.json", code=2)
    with pytest.raises(SystemExit):
        main(["rows.csv", "-k", "2", *ON_GLOBE, "--standardize"])
    assert "cannot go with --geographic" in capsys.readouterr().err


def test_a_model_finds_its_coordinates_in_any_order_and_a_check_sees_moved_centres(run):
    write(degrees := scattered(30))
    found = run("rows.csv", "-k", 3, *ON_GLOBE, "--tol", 1, "--save", "model.json")
    pd.DataFrame(degrees, columns=["lat", "lon"]).to_csv("new.csv", index=False)
    assert run("new.csv", "--model", "model.json")["sizes"] == found["sizes"]
    model = json.loads(Path("model.json").read_text())
    model["centers_in_file_units"][0][1] += 0.001
    Path("model.json").write_text(json.dumps(model))
    assert not run("rows.csv", "--model", "model.json", "--check", code=1)["confirmed"]


def test_streamed_places_give_what_held_ones_do(run):
    degrees = scattered(40)
    degrees[17] = np.nan
    np.save("rows.npy", degrees[:, ::-1])
    options = "-k 3 --geographic 2 1 --drop-missing --with-input --tol 1"
    assert assert_streams_as_held("rows.npy", *options.split())["n_samples"] == 39


def on_screen(degrees):
    figure = Figure()
    ax, places = add_map(figure.subfigures(), np.array(degrees, float))
    ax.scatter(*places.T)
    figure.draw_without_rendering()
    return ax.transData.transform(places)


@pytest.mark.parametrize(("latitude", "longitude"), [(60, 10), (-17, 179.95), (0, -0.05), (85, 200)])
def test_the_map_has_north_up_and_one_scale(latitude, longitude):
    further_east = (longitude + 0.1 / np.cos(np.radians(latitude)) + 180) % 360 - 180
    start, north, east = on_screen([(latitude, longitude), (latitude + 0.1, longitude), (latitude, further_east)])
    step = (north - start)[1]
    assert step > 100
    np.testing.assert_allclose([north - start, east - start], [[0, step], [step, 0]], atol=0.02 * step)


@pytest.mark.parametrize("side", [1, -1])
def test_a_polar_map_is_seen_from_above(side):
    pole, prime, east, back = on_screen([(90 * side, 5), (89 * side, 0), (89 * side, 90), (89 * side, 180)])
    step = (east - pole)[0]
    assert step > 100
    np.testing.assert_allclose([prime - pole, back - pole], [[0, -side * step], [0, side * step]], atol=1e-6)


@pytest.mark.parametrize("degrees", [[[90.0, 0.0]], [[0.5, 0.5], [-0.5, -179.5]], scattered(40)])
def test_any_places_have_a_report_in_km(run, degrees):
    write(np.array(degrees))
    run("rows.csv", "-k", 1, *ON_GLOBE, "--report", "page.html")
    page = Path("page.html").read_text(encoding="utf-8")
    assert all(words in page for words in ("Spread (km)", "Centres in degrees", "in km²"))


def test_the_report_says_where_each_cluster_lies(run):
    write(np.array([[0.5, 179.5], [-0.5, 179.5], [0.5, -179.5], [-0.5, -179.5]]) * [0.1, 1])
    run("rows.csv", "-k", 2, *ON_GLOBE, "--report", "page.html")
    page = Path("page.html").read_text(encoding="utf-8")
    assert 0 < page.index("55.6 km west of the middle") < page.index("55.6 km east of the middle")


def test_the_transformer_keeps_chords_and_is_undone():
    degrees = scattered(50, longitudes=(-180, 180))
    points = GeographicTransformer(radius=1).fit_transform(degrees)
    chords = np.linalg.norm(points[:, None] - points, axis=2)
    np.testing.assert_allclose(chords, 2 * np.sin(kilometres(degrees, degrees) / (2 * RADIUS)), atol=1e-12)
    np.testing.assert_allclose(GeographicTransformer().inverse_transform(0.3 * points), degrees)


def test_a_pipeline_agrees_with_the_command(run):
    frame = pd.read_csv(CASES / "dateline.csv")[["latitude", "longitude"]]
    pipeline = clone(make_pipeline(GeographicTransformer(), RiemannianKMeans(3, random_state=0)))
    pipeline = pickle.loads(pickle.dumps(pipeline.set_output(transform="pandas").fit(frame)))
    found = run(CASES / "dateline.csv", "-k", 3, "--geographic", "latitude", "longitude")
    assert pipeline[1].feature_names_in_.tolist() == ["x", "y", "z"]
    assert np.bincount(pipeline.predict(frame)).tolist() == found["sizes"]
    centres = pipeline[0].inverse_transform(pipeline[1].cluster_centers_)
    np.testing.assert_allclose(centres, found["centers_in_file_units"])


@pytest.mark.parametrize(
    ("X", "cause"),
    [
        ([[1, 2, 3]], "2 columns"),
        ([[10, 20], [120, 45]], "Row 1 of X has the latitude 120"),
        ([[10, np.nan]], "NaN"),
        (pd.DataFrame({"lon": [10.0], "lat": [60.0]}), "latitude must come first"),
    ],
)
def test_the_transformer_refuses_what_is_no_place(X, cause):
    with pytest.raises(ValueError, match=cause):
        GeographicTransformer().fit(X)


def test_the_transformers_example():
    failed, attempted = doctest.testmod(transformer)
    assert attempted
    assert not failed
