import importlib
import logging
import os
import subprocess
import sys
import textwrap

import pandas as pd
import pytest

from experiments import run
from experiments.planning import config_files, draws, keys
from experiments.redraw import with_current_look
from experiments.reporting import report
from experiments.reporting.plots.figure import compose
from experiments.running.supervisor import Supervisor
from experiments.running.trial import attempt
from experiments.storing.tables import read_run
from tests.helpers import ROOT

SOLVER = """
import os, resource, time
from pathlib import Path

import numpy as np

from toy_rule import OFFSET


def toy(X, n_clusters, *, random_state, scale=1.0):
    assert len(X) == 30, "only the warm-up has another size"
    with Path("calls").open("a") as log:
        print(random_state, file=log)
    calls = len(Path("calls").read_text().split())
    trouble = Path("trouble").read_text().split() if Path("trouble").exists() else ["0"]
    if calls == int(trouble[0]):
        if trouble[1] == "raise":
            raise RuntimeError(f"cannot open {Path.cwd() / 'secret.txt'}")
        if trouble[1] == "die":
            os._exit(7)
        if trouble[1] == "hang":
            time.sleep(600)
        resource.prlimit(os.getppid(), resource.RLIMIT_FSIZE, (100, 100))  # As a full disk would, cut the next write.
    guess = np.random.default_rng(random_state).integers(n_clusters, size=len(X))
    return (guess + OFFSET * (X[:, 0] > scale)) % n_clusters
"""
EXPERIMENT = """
# @package _global_
defaults:
  - override /solver: [toy, kmeans1]
data: {n: 30}
repeats: 4
exp:
  name: toy
  parts: {main: {}}
  figure: {panels: [{kind: spread, y: cost}]}
"""


class Lab:
    """A working directory with a user's own solver and experiment, in which real commands are run."""

    def __init__(self, folder):
        self.folder = folder
        self.write("own/toy_solver.py", SOLVER)
        self.write("own/toy_rule.py", "OFFSET = 0")
        self.write("own/solver/toy.yaml", "toy: {_target_: toy_solver.toy, scale: 1.0}")
        self.write("own/exp/toy.yaml", EXPERIMENT)

    def write(self, name, text):
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / name).write_text(textwrap.dedent(text).lstrip())

    def edit(self, name, text):
        """Change a file, so that the next command in this process sees the change as a new process would."""
        self.write(name, text)
        self.forget_code()

    def forget_code(self):
        for file in self.folder.glob("own/*.py"):
            sys.modules.pop(file.stem, None)
        importlib.invalidate_caches()
        draws._made.cache_clear()
        keys.code_of.cache_clear()

    def start(self, *arguments):
        command = [sys.executable, "-m", "experiments.run", "--config-dir", "own", *arguments]
        environment = os.environ | {"PYTHONPATH": str(ROOT), "PYTHONDONTWRITEBYTECODE": "1"}
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
        return subprocess.Popen(command, cwd=self.folder, env=environment, start_new_session=True, **pipes)

    def run(self, *arguments, code=0):
        process = self.start(*arguments)
        printed = process.communicate(timeout=900)[0]
        assert process.returncode == code, printed
        return printed

    @property
    def calls(self):
        log = self.folder / "calls"
        return len(log.read_text().split()) if log.exists() else 0

    def table(self, pattern="results/toy/trials.csv"):
        """The one table that matches, without its timings."""
        (file,) = self.folder.glob(pattern)
        return pd.read_csv(file, usecols=lambda column: "seconds" not in column)


@pytest.fixture
def lab(tmp_path):
    return Lab(tmp_path)


@pytest.fixture
def command(lab, monkeypatch, capsys):
    """`lab.run` in this process, without a worker and without the figure's files."""
    monkeypatch.chdir(lab.folder)
    monkeypatch.setattr(sys, "path", sys.path.copy())
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(logging.root, "handlers", [])  # Hydra adds one, on a stream that ends with the test.
    for name in ("RIEMEANS_JOBS", "HYDRA_FULL_ERROR"):
        monkeypatch.setenv(name, "1")  # So that what the command sets is undone.
    monkeypatch.setattr(Supervisor, "run", lambda _, task, dataset: attempt(task, dataset, lambda seconds: None))
    monkeypatch.setattr(report, "draw_run", lambda stored, stem: compose(stored) and [])

    def call(*arguments, code=0):
        returned = run.main(["--config-dir", "own", *arguments])
        printed = "".join(capsys.readouterr())
        assert returned == code, printed
        assert "Traceback" not in printed
        return printed

    yield call
    lab.forget_code()


@pytest.fixture(scope="session")
def uninterrupted(tmp_path_factory):
    lab = Lab(tmp_path_factory.mktemp("uninterrupted"))
    lab.run("+exp=toy")
    return lab


@pytest.fixture(scope="session")
def runs():
    """The committed reference runs, as `make figures` sees them."""
    return {
        name: with_current_look(read_run(ROOT / "results" / name))
        for name in sorted(config_files.experiments())
        if (ROOT / "results" / name).is_dir()
    }
