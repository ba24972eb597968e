"""Hands trials to a worker process, and replaces the worker if it dies or overruns."""

import multiprocessing
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from data_prep.dataset import Dataset
from experiments.planning.keys import code_of
from experiments.planning.task import Task
from experiments.running.worker import serve

# For a solver that watches the clock to finish its iteration and return.
_GRACE_FACTOR, _GRACE_SECONDS = 1.25, 2.0
_THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS")


class _Worker:
    def __init__(self, threads: int) -> None:
        self.threads = threads
        self.pipe, theirs = multiprocessing.Pipe()
        with theirs, _inherited_by_children(threads):
            self.process = multiprocessing.Process(target=serve, args=(theirs,))
            self.process.start()


class Supervisor:
    """A `Supervisor` runs one trial at a time. Its workers keep the SDP bound of each draw under `cache`, if given."""

    def __init__(self, cache: Path | None = None) -> None:
        self._worker: _Worker | None = None
        self._bounds = cache and cache.resolve() / "bounds" / code_of().digest

    def run(self, task: Task, dataset: Dataset) -> dict[str, Any]:
        if self._worker is None or task.threads != self._worker.threads:
            self.close()
            self._worker = _Worker(task.threads)
        pipe, process, timeout = self._worker.pipe, self._worker.process, None
        try:
            pipe.send((task, dataset, self._bounds))
            while pipe.poll(timeout):
                kind, content = pipe.recv()
                if kind == "outcome":
                    return content
                timeout = None if content is None else _GRACE_FACTOR * max(content, 0) + _GRACE_SECONDS
        except (EOFError, OSError):
            process.join(_GRACE_SECONDS)
            return self._abandon("error", f"The trial's process died with exit code {process.exitcode}.")
        return self._abandon("max_time", f"Killed after its time limit of {task.time_limit:g} s.")

    def close(self) -> None:
        if self._worker is not None:
            self._worker.process.kill()
            self._worker.process.join()
            self._worker.pipe.close()
            self._worker = None

    def _abandon(self, status: str, message: str) -> dict[str, Any]:
        self.close()
        return {"row": {"status": status, "message": message}, "tables": {}}


@contextmanager
def _inherited_by_children(threads: int) -> Iterator[None]:
    """Launchers set the thread counts as they please, and joblib sets a start method that a child does not know."""
    variables = {name: os.environ.get(name) for name in _THREAD_VARIABLES}
    method = multiprocessing.get_start_method(allow_none=True)
    os.environ.update(dict.fromkeys(_THREAD_VARIABLES, str(threads)))
    multiprocessing.set_start_method("spawn", force=True)
    try:
        yield
    finally:
        multiprocessing.set_start_method(method, force=True)
        for name, value in variables.items():
            if value is None:
                del os.environ[name]
            else:
                os.environ[name] = value
