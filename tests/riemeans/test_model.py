"""--save, --model, --check and --labels."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.datasets import load_digits, load_iris

from core import RiemannianKMeans
from riemeans.cli.main import main
from tests.core.oracles import all_partitions
from tests.helpers import direct_cost

TRANSFORMS = [[], ["--standardize"], ["--asinh", "5"], ["--asinh", "5", "--standardize"]]


@pytest.fixture
def frame(run):
    rng = np.random.default_rng(0)
    values = np.repeat([[10, 900], [60, 100], [200, 500]], 10, axis=0) + rng.normal(0, (2, 9), (30, 2))
    frame = pd.DataFrame(values, columns=["a", "b"]).assign(kind=np.repeat(["q", "p", "r"], 10))
    frame.to_csv("old.csv", index=False)
    return frame


def change_model(change):
    model = json.loads(Path("model.json").read_text())
    change(model)
    Path("model.json").write_text(json.dumps(model))


@pytest.mark.parametrize("transform", TRANSFORMS)
def test_new_rows_get_the_saved_transform_and_centres(run, frame, transform):
    fitted = run("old.csv", "-k", 3, "--save", "model.json", *transform)
    forth, back = (lambda x: np.arcsinh(x / 5), lambda x: 5 * np.sinh(x)) if "5" in transform else (np.array,) * 2
    means = back(forth(frame[["a", "b"]].to_numpy()).reshape(3, 10, 2).mean(axis=1))
    np.testing.assert_allclose(fitted["centers_in_file_units"], means)

    frame.iloc[[25, 21, 3]].assign(extra=[1.5, 2.5, 0.5])[["b", "extra", "a"]].to_csv("new.csv", index=False)
    assigned = run("new.csv", "--model", "model.json", "-o", "out.csv")
    assert pd.read_csv("out.csv").cluster.tolist() == [2, 2, 0]
    assert (assigned["sizes"], assigned["lower_bound"], assigned["optimal"]) == ([1, 0, 2], None, False)
    assert run("old.csv", "--model", "model.json")["cost"] == pytest.approx(fitted["cost"])
    checked = run("old.csv", "--model", "model.json", "--check")
    assert (checked["confirmed"], checked["optimal"], checked["cost"]) == (True, True, pytest.approx(fitted["cost"]))


def test_a_check_reads_the_file_as_it_was_read_before(run):
    Path("old.csv").write_text("x;y\n1,250;7\n-999;8\n1,500;7\n9,000;1\n9,500;1\nA note\n")
    options = ["--decimal", ",", "--skip-footer", "1", "--missing=-999", "--drop-missing"]
    run("old.csv", "-k", 2, "--save", "model.json", *options)
    assert run("old.csv", "--model", "model.json", "--check")["sizes"] == [2, 2]
    Path("new.csv").write_text("x,y\n1.5,7\n-999,1\n")
    assert "--drop-missing" in run("new.csv", "--model", "model.json", code=2)


@pytest.mark.parametrize(
    "change",
    [
        lambda model: model["proof"].update(cost=model["proof"]["cost"] / 2),
        lambda model: model["proof"].update(lower_bound=model["proof"]["cost"] * 1.01),
        lambda model: model["proof"]["labels"].__setitem__(0, 1),
        lambda model: model["centers"][0].__setitem__(0, 11.0),
        lambda model: model["centers_in_file_units"][0].__setitem__(0, 999),
        lambda model: [model[key].append(model[key][-1]) for key in ("centers", "centers_in_file_units")],
    ],
)
def test_an_altered_claim_is_not_confirmed(run, frame, change):
    optimum = run("old.csv", "-k", 3, "--save", "model.json")["cost"]
    change_model(change)
    checked = run("old.csv", "--model", "model.json", "--check", code=1)
    assert checked["confirmed"] is False
    assert checked["lower_bound"] <= optimum


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda model: model.update(format_version=5), "format version 5"),
        (lambda model: model.pop("transform"), "'transform' is missing"),
        (lambda model: model["centers"][0].pop(), "damaged model"),
        (lambda model: model["centers"][0].__setitem__(0, float("nan")), "finite numbers"),
        (lambda model: model.update(columns_used=[1, 9]), "from 1 to 3"),
        (lambda model: model["proof"].update(labels=[0, 2] * 15), "skips a cluster"),
    ],
)
def test_a_damaged_model_is_refused(run, frame, change, cause):
    run("old.csv", "-k", 3, "--save", "model.json")
    change_model(change)
    assert cause in run("old.csv", "--model", "model.json", code=2)


def test_another_file_is_not_taken_for_the_original(run, frame):
    run("old.csv", "-k", 3, "--save", "model.json")
    for other, cause in [(frame[::-1], "order differ"), (frame[1:], "29 full rows"), (frame[["a"]], "lacks")]:
        other.to_csv("new.csv", index=False)
        assert cause in run("new.csv", "--model", "model.json", "--check", code=2)
    assert "would be overwritten" in run("old.csv", "--model", "model.json", "-o", "model.json", code=2)


def test_columns_without_names_need_the_same_layout(run, frame):
    np.save("old.npy", frame[["a", "b"]])
    np.save("new.npy", frame[["b", "a", "b"]])
    run("old.npy", "-k", 3, "--save", "model.json")
    assert "only by its position" in run("new.npy", "--model", "model.json", code=2)


def test_a_model_of_format_1_still_opens(run):
    folder = Path(__file__).parent / "format_1"
    assert run(folder / "points.csv", "--model", folder / "model.json", "--drop-missing")["sizes"] == [4, 4]
    assert run(folder / "points.csv", "--model", folder / "model.json", "--check")["confirmed"]


@pytest.mark.parametrize("name", ["text", "parquet", "labelled", "streamed"])
def test_models_saved_by_release_bf0ef56_give_the_labels_that_they_gave(run, name):
    """Their files hold booleans and vectors that this release left out as text."""
    folder = Path(__file__).parent / "format_2"
    labels = json.loads((folder / "labels.json").read_text())[name]
    task = [folder / ("points.csv" if name == "text" else "points.parquet"), "--model", folder / f"{name}.json"]
    run(*task, "-o", "out.csv")
    assert pd.read_csv("out.csv").cluster.tolist() == labels["assigned"]
    if name == "streamed":
        assert "holds no proof" in run(*task, "--check", code=2)
    else:
        assert run(*task, "--check", "-o", "out.csv")["confirmed"]
        np.testing.assert_array_equal(pd.read_csv("out.csv").cluster, np.array(labels["fitted"], dtype=float))


RELEASED = Path(__file__).parent / "format_3"


@pytest.mark.parametrize("case", json.loads((RELEASED / "assigned.json").read_text()))
def test_models_saved_by_release_0e256ef_give_the_labels_and_keys_that_they_gave(run, case):
    task = RELEASED.parent / "cases" / case["file"], "--model", RELEASED / f"{case['model']}.json"
    found = run(*task, *case["options"].split(), "-o", "out.csv")
    assert "".join(map(str, pd.read_csv("out.csv").cluster)) == case["labels"]
    assert found["cost"] == pytest.approx(case["cost"], rel=1e-12)
    assert found.keys() >= set(case["keys"].split())


@pytest.mark.parametrize(
    ("name", "file"), [("capacity", "stops"), ("weighted", "late_orders"), ("equal", "students"), ("free", "students")]
)
def test_proofs_saved_by_release_0e256ef_are_confirmed(run, name, file):
    checked = run(RELEASED.parent / f"cases/{file}.csv", "--model", RELEASED / f"{name}.json", "--check")
    assert checked["confirmed"]
    assert any("offsets were not checked" in note for note in checked["notes"]) == (name in ("capacity", "equal"))


def test_a_released_model_with_capacities_says_that_it_counts_rows(run):
    task = RELEASED.parent / "cases/stops.csv", "--model", RELEASED / "capacity.json"
    assert "For loads, pass --weights parcel_kg" in run(*task, "--max-size", 500)["notes"][-1]
    assert max(run(*task, "--max-size", 460, "--weights", "parcel_kg")["weights"]) <= 460 + 1e-9
    assert "Save it again" in run(*task, "--fill", code=2)


def test_another_tools_labels_are_bounded(run):
    values, labels = np.random.default_rng(1).random((8, 2)), np.array([10, 9, -1, 10, 9, -1, 10, 9])
    pd.DataFrame(values).assign(found=labels).set_axis(["a", "b", "found"], axis=1).to_csv("old.csv", index=False)
    record = run("old.csv", "--labels", "found", "--save", "model.json", "-o", "out.csv")
    assert (record["columns_used"], record["cluster_names"]) == (["a", "b"], ["-1", "9", "10"])
    assert record["cost"] == pytest.approx(direct_cost(values, labels))
    assert record["lower_bound"] <= all_partitions(values, 3)[1][0] < record["cost"]
    assert Path("out.csv").read_text().splitlines()[:4] == ["row,found,cluster", "1,10,2", "2,9,1", "3,-1,0"]
    assert run("old.csv", "--model", "model.json", "--check")["confirmed"]
    assert run("old.csv", "--labels", "found", "--missing=-1", "--drop-missing")["sizes"] == [3, 3]
    assert "turned up" in record["notes"][-1]


@pytest.mark.parametrize("options", [[], ["--tol", "0.01"], ["--effort", "0"], ["--standardize", "--effort", "0.01"]])
def test_saved_prices_prove_the_bound_again_and_tampered_ones_do_not(run, options):
    np.save("iris.npy", load_iris().data)
    fitted = run("iris.npy", "-k", 4, "--save", "model.json", *options)
    assert run("iris.npy", "--model", "model.json", "--check")["lower_bound"] >= fitted["lower_bound"] * (1 - 1e-9)
    change_model(lambda model: model["proof"].update(prices=[1e3] + [0.0] * 149))
    assert run("iris.npy", "--model", "model.json", "--check", code=1)["lower_bound"] < fitted["lower_bound"]


def test_a_transform_that_does_not_follow_from_the_file_is_not_confirmed(run):
    """The forged model is a true proof about the last column alone."""
    X = load_iris().data
    np.save("iris.npy", X)
    run("iris.npy", "-k", 3, "--standardize", "--save", "model.json")
    scale = np.r_[1e9, 1e9, 1e9, X[:, 3].std()]
    model = RiemannianKMeans(3, random_state=0).fit((X - X.mean(axis=0)) / scale)

    def forge(record):
        record["transform"]["scale"] = scale.tolist()
        record["centers"] = model.cluster_centers_.tolist()
        record["centers_in_file_units"] = (model.cluster_centers_ * scale + X.mean(axis=0)).tolist()
        figures = {"cost": model.inertia_, "lower_bound": model.lower_bound_}
        record["proof"].update(figures, labels=model.labels_.tolist(), prices=model.prices_.tolist())

    change_model(forge)
    checked = run("iris.npy", "--model", "model.json", "--check", code=1)
    assert not checked["optimal"]
    assert "the transform" in checked["notes"][-1]


def test_labels_that_have_changed_in_the_file_are_not_confirmed(run, frame):
    run("old.csv", "--labels", "kind", "--save", "model.json")
    for kinds in (np.roll(frame.kind, 1), frame.kind.replace("r", "s"), frame.kind.replace("r", "p")):
        frame.assign(kind=kinds).to_csv("old.csv", index=False)
        assert "the labels" in run("old.csv", "--model", "model.json", "--check", code=1)["notes"][-1]


@pytest.mark.parametrize("options", [[], ["--max-size", "10,10,12", "--weights", "load", "--tol", 1]])
@pytest.mark.parametrize("value", [5, "text", [1], {"a": 1}, None, -1.5])
def test_no_value_in_a_model_ends_in_a_traceback(run, frame, value, options, capsys):
    frame.assign(load=np.tile([0.5, 1], 15)).to_csv("old.csv", index=False)
    run("old.csv", "-k", 3, "--standardize", "--save", "model.json", *options)
    text = Path("model.json").read_text()
    record = json.loads(text)
    places = [(None, key) for key in record]
    places += [(group, key) for group in ("reading", "transform", "proof") for key in record[group]]
    for group, key in places:
        record = json.loads(text)
        (record if group is None else record[group])[key] = value
        Path("model.json").write_text(json.dumps(record))
        code, message = main(["old.csv", "--model", "model.json", "--check"]), capsys.readouterr().err
        assert code != 2 or message.startswith("riemeans: ")
        assert code == 2 or value != 5 or key not in ("delimiter", "encoding")


def test_digits_that_doubles_lose_are_refused_or_allowed_for(run):
    fine = Path(__file__).parent / "cases" / "fine-digits.csv"
    assert "16th digit" in run(fine, "--labels", "group", code=2)
    Path("far.csv").write_text("x\n1e25\n1\n2\n8\n9\n")
    assert "far value" in run("far.csv", "-k", 3, "--standardize", code=2)
    Path("stamps.csv").write_text("t\n1700000000.1\n1700000000.2\n1700000009.1\n1700000009.2\n")
    assert 0.0099 < run("stamps.csv", "-k", 2)["lower_bound"] <= 0.01
    Path("whole.csv").write_text("t\n1700000000.5\n1700000001.5\n1700000009.5\n1700000010.5\n")
    assert run("whole.csv", "-k", 2)["optimal"]


@pytest.mark.parametrize("name", ["low_rank", "sdp", "prices"])
def test_proofs_saved_by_release_b0d0f75_are_confirmed(run, name):
    np.save("digits.npy", load_digits().data[:120] if name != "prices" else load_iris().data)
    assert run("digits.npy", "--model", Path(__file__).parent / "format_1" / f"{name}.json", "--check")["confirmed"]


def test_a_semidefinite_proof_is_confirmed_and_a_weak_bound_names_its_remedy(run):
    np.save("digits.npy", load_digits().data[:200])
    assert run("digits.npy", "-k", 6, "--effort", 0)["notes"][-1] == "To tighten the bound, pass --effort 1."
    fitted = run("digits.npy", "-k", 6, "--effort", 0.1, "--save", "model.json")
    assert fitted["gap"] < 0.01
    assert not any("tighten" in note for note in fitted["notes"])
    assert run("digits.npy", "--model", "model.json", "--check")["confirmed"]
