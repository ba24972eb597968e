"""Work that cannot fit in memory is refused before it starts."""

import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from math import prod
from pathlib import Path

import psutil

_OWN_CGROUPS = Path("/proc/self/cgroup")
_CGROUP_ROOT = Path("/sys/fs/cgroup")
# For each thread, its stack and a buffer of NumPy's BLAS and of SciPy's. OpenBLAS hangs if it cannot have one.
_THREAD_BYTES = 80 * 2**20
_FIRST_ROOMS: dict[tuple[int, int], int] = {}


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def total_memory() -> int:
    """Return the bytes that this process may use: the least of the machine's, the container's and the Slurm job's."""
    return min([psutil.virtual_memory().total, *_cgroup_limits(), *_job_limits()])


def _cgroup_limits() -> Iterator[int]:
    """A limit holds for every group below it, so each ancestor of our own group counts."""
    try:
        memberships = _OWN_CGROUPS.read_text().splitlines()
    except OSError:
        return
    for _, controllers, group in (line.split(":", 2) for line in memberships):
        if controllers and "memory" not in controllers.split(","):
            continue
        mount, name = ("memory", "memory.limit_in_bytes") if controllers else ("", "memory.max")  # Versions 1 and 2.
        own = Path(group.lstrip("/"))
        for folder in (own, *own.parents):
            with suppress(OSError, ValueError):  # No file, or "max".
                yield int((_CGROUP_ROOT / mount / folder / name).read_text())


def _job_limits() -> Iterator[int]:
    """Slurm may watch a job's memory without a control group. It counts in MiB, and 0 means no limit."""
    for factors in (["SLURM_MEM_PER_NODE"], ["SLURM_MEM_PER_CPU", "SLURM_CPUS_ON_NODE"]):
        with suppress(KeyError, ValueError):
            if mebibytes := prod(int(os.environ[name]) for name in factors):
                yield mebibytes * 2**20


_machine_memory = cache(total_memory)


def _rooms_under_ulimits() -> Iterator[tuple[int, int]]:
    """Yield the room now and when we first looked. `ulimit -v` and `-d` count the loaded libraries too."""
    if sys.platform != "win32":
        import resource

        for kind, usage in ((resource.RLIMIT_AS, "vms"), (resource.RLIMIT_DATA, "data")):
            if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
                room = max(limit - getattr(psutil.Process().memory_info(), usage, 0), 0)
                yield room, _FIRST_ROOMS.setdefault((kind, limit), room)


def most_threads() -> int:
    """Return the number of threads whose buffers a ulimit has room for."""
    return min([sys.maxsize, *(max(first // (4 * _THREAD_BYTES), 1) for _, first in _rooms_under_ulimits())])


def memory_limit() -> int:
    """Return the bytes that one computation may use: three quarters of `total_memory`, or of a ulimit's room."""
    rooms = [
        min(room, max(first - _THREAD_BYTES * min(most_threads(), available_cores()), 0))
        for room, first in _rooms_under_ulimits()
    ]
    return min([_machine_memory(), *rooms]) * 3 // 4


def check_memory(n_floats: float, what: str, advice: str) -> None:
    if 8 * n_floats > memory_limit():
        raise ValueError(
            f"{what} would need {8 * n_floats / 2**30:.2f} GiB, and the limit here is "
            f"{memory_limit() / 2**30:.2f} GiB. {advice}"
        )


def check_effort(effort: float) -> None:
    if not 0 <= effort < float("inf"):
        raise ValueError(f"effort must be a finite number of at least 0, not {effort!r}.")
