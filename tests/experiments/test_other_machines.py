"""Windows, containers, clusters and newer Pythons."""

import io
import os
import sys

import pytest

from core.runtime import limits
from experiments import run

GIB = 2**30
SLURM = ["-m", "+exp=toy", "hydra/launcher=slurm"]


def test_python_3_14_is_told_so_at_once(command, monkeypatch):
    monkeypatch.setattr(run, "_TOO_NEW_FOR_HYDRA", sys.version_info[:2])
    assert "Hydra 1.3 cannot start" in command("+exp=toy", code=2)


def test_a_windows_pipe_and_windows_newlines(lab, command, monkeypatch):
    pipe = io.TextIOWrapper(io.BytesIO(), encoding="cp1252", write_through=True)
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", pipe)
        patch.setattr(os, "linesep", "\r\n")
        command("+exp=known_optima", "solver=kmeans10", "budget=smoke", "exp.timing=false", "reference=true")
    assert rb"K \u2264 10" in pipe.buffer.getvalue()
    files = list(lab.folder.glob("results/known_optima/*.csv"))
    assert len(files) == 3
    assert not any(b"\r" in file.read_bytes() for file in files)


@pytest.mark.parametrize(
    ("membership", "files", "environment", "expected"),
    [
        ("0::/", {"memory.max": 2 * GIB}, {}, 2),
        ("0::/job/step", {"job/step/memory.max": "max", "job/memory.max": 3 * GIB}, {}, 3),
        ("5:cpu:/a\n4:memory:/docker/a", {"memory/memory.limit_in_bytes": GIB}, {}, 1),
        ("4:memory:/", {"memory/memory.limit_in_bytes": 2**63 - 4096}, {"SLURM_MEM_PER_NODE": "0"}, 64),
        (None, {}, {"SLURM_MEM_PER_NODE": "8192"}, 8),
        (None, {}, {"SLURM_MEM_PER_CPU": "2048", "SLURM_CPUS_ON_NODE": "3"}, 6),
    ],
)
def test_the_memory_is_the_containers_or_the_jobs(lab, monkeypatch, membership, files, environment, expected):
    for name, content in (files | ({"own_groups": membership} if membership else {})).items():
        lab.write(name, str(content))
    monkeypatch.setattr(limits, "_OWN_CGROUPS", lab.folder / "own_groups")
    monkeypatch.setattr(limits, "_CGROUP_ROOT", lab.folder)
    machine = limits.psutil.virtual_memory()._replace(total=64 * GIB)
    monkeypatch.setattr(limits.psutil, "virtual_memory", lambda: machine)
    monkeypatch.setattr(os, "environ", environment)
    monkeypatch.setattr(limits, "_machine_memory", limits.total_memory)  # Not the one that is remembered.
    assert limits.memory_limit() == expected * GIB * 3 // 4


@pytest.fixture
def refusing_slurm(lab, monkeypatch):
    """An sbatch that keeps the script, and answers as the real one does to an unknown partition."""
    script = (
        '#!/bin/sh\ncp "$1" submitted.sh\necho "sbatch: error: invalid partition specified: nonesuch" >&2\nexit 1\n'
    )
    for name in ("sbatch", "srun"):
        lab.write(f"bin/{name}", script)
        (lab.folder / "bin" / name).chmod(0o755)
    monkeypatch.setenv("PATH", f"{lab.folder / 'bin'}{os.pathsep}{os.environ['PATH']}")


@pytest.mark.slow
@pytest.mark.parametrize("exclusive", ["true", "false", "null"])
def test_what_sbatch_is_given_and_what_it_says(lab, refusing_slurm, command, exclusive):
    flag = f"hydra.launcher.additional_parameters.exclusive={exclusive}"
    printed = command(*SLURM, flag, "hydra.launcher.partition=nonesuch", code=2)
    assert "invalid partition specified: nonesuch" in printed
    assert "hydra.launcher.partition" in printed
    lines = [line for line in (lab.folder / "submitted.sh").read_text().splitlines() if "--exclusive" in line]
    assert lines == ["#SBATCH --exclusive"] * (exclusive == "true")


def test_slurm_without_sbatch_or_without_the_extra(command, monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert "no sbatch on this machine" in command(*SLURM, code=2)
    monkeypatch.setitem(sys.modules, "submitit", None)
    assert "pip install '.[slurm]'" in command(*SLURM, code=2)
