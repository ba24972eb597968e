"""What the cache may serve: nothing of another version of a library, and no time from another sitting."""

import json
from datetime import datetime, timedelta
from importlib.util import find_spec

import pytest

from experiments.planning import keys
from experiments.planning.jobs import Job
from experiments.planning.plan import make_plan
from experiments.storing import provenance
from tests.experiments.conftest import EXPERIMENT

TIMED = EXPERIMENT.replace("{main: {}}", "{main: {}, other: {set: {data.gamma: 2.0}}}\n  timing: true").replace(
    "repeats: 4", "repeats: 1\nthreads: 1"
)


def install(lab, version):
    """Install a made-up library, whose files lie where those of real ones do."""
    lab.write("site-packages/toy_library.py", "OFFSET = 0")
    lab.write("site-packages/toy_library.dist-info/METADATA", f"Name: toy-library\nVersion: {version}\n")
    lab.write("site-packages/toy_library.dist-info/top_level.txt", "toy_library")
    keys._distributions.cache_clear()
    keys._version.cache_clear()
    lab.forget_code()


def test_a_librarys_version_is_recorded_and_is_part_of_the_key(lab, command, monkeypatch):
    lab.write("own/toy_rule.py", "OFFSET = 0\n\ndef later():\n    import toy_library")
    install(lab, "1.0")
    monkeypatch.syspath_prepend(lab.folder / "site-packages")
    command("+exp=toy")
    ids = lab.table()["trial"].tolist()
    install(lab, "1.1")
    assert "4 trials to run, 4 already stored" in command("+exp=toy")
    environments = json.loads((lab.folder / "results/toy/provenance.json").read_text())["environments"]
    assert [each["packages"]["toy-library"] for each in environments] == ["1.1", "1.0"]
    assert lab.table()["trial"].tolist() == ids
    keys._distributions.cache_clear()


@pytest.mark.skipif(not find_spec("faiss"), reason="faiss is not installed")
@pytest.mark.parametrize("solver", ["faiss", "race_faiss"])
def test_faiss_is_among_the_libraries_of_its_trials(solver):
    plan = make_plan(Job.of(["+exp=warm_start", "budget=smoke", "repeats=1", f"solver=[{solver}]"], None))
    assert any(name.startswith("faiss") for name in plan.libraries)


@pytest.fixture
def timed(lab, monkeypatch):
    lab.write("own/exp/toy.yaml", TIMED)
    monkeypatch.setattr("experiments.running.trial._REST", 0)


def test_a_timed_run_takes_no_time_from_a_partial_one(timed, command):
    command("+exp=toy", "part=other")
    command("+exp=toy", "solver=kmeans1")
    assert "4 trials to run, 0 already stored" in command("+exp=toy")


@pytest.mark.slow
def test_a_timed_run_is_resumed_only_on_the_same_day_and_with_the_same_code(timed, lab, command, monkeypatch):
    class Tomorrow:
        def now(self, zone):
            return datetime.now(zone) + timedelta(days=1)

    command("+exp=toy", "shards=2", "shard=0")
    assert "2 trials would run, and 2 are stored" in command("--dry-run", "+exp=toy")
    with monkeypatch.context() as patch:
        patch.setattr(provenance, "datetime", Tomorrow())
        assert "4 trials would run" in command("--dry-run", "+exp=toy")
    command("+exp=toy", "shards=2", "shard=1", "aside=true")
    lab.edit("own/toy_rule.py", "OFFSET = 1")
    assert "4 trials would run" in command("--dry-run", "+exp=toy")
