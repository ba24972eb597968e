"""`riemeans --compile` fills the cache of kernels from several processes, since each compiles one kernel at a time."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from core.runtime.jit import can_cache
from core.runtime.kernel_cache import UNWRITABLE
from core.runtime.limits import available_cores

_EXERCISES = ("solvers", "small_fits", "large_fits", "semidefinite", "sizes")  # In `exercises`.


def compile_all() -> None:
    """Compile every kernel for every kind of input."""
    if not can_cache():
        raise ValueError("No folder for the kernels can be written. Name one in NUMBA_CACHE_DIR.")
    with ThreadPoolExecutor(available_cores()) as pool:
        list(pool.map(_compile, _EXERCISES))


def _compile(name: str) -> None:
    root = str(Path(__file__).resolve().parents[2])
    code = f"import sys; sys.path.insert(0, sys.argv[1]); from core.estimator import exercises; exercises.{name}()"
    environment = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, "-P", "-c", code, root]
    process = subprocess.run(
        command, stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace", env=environment
    )
    errors = process.stderr.strip().splitlines()
    if process.returncode:
        raise ValueError(f"Compiling failed in {name}: {errors[-1:]}")
    for line in errors:
        if line.startswith(UNWRITABLE):
            raise ValueError(line.removeprefix("riemeans: "))
