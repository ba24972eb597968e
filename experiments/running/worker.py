"""The process that runs trials, so that one that hangs or crashes takes nothing else with it."""

import multiprocessing
import os
import signal
import threading
from contextlib import suppress
from multiprocessing.connection import Connection


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def serve(pipe: Connection) -> None:
    """Receive a task, its data and the folder of bounds, and answer with deadlines and then an outcome."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The supervisor decides what Ctrl-C does.
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    os.dup2(2, 1)  # What a solver prints stays out of the summary.

    from experiments.running.trial import attempt  # It takes seconds, which must not pass unguarded.

    with suppress(EOFError, ConnectionError):  # The supervisor has gone.
        while True:
            task, dataset, bounds = pipe.recv()
            pipe.send(("outcome", attempt(task, dataset, lambda seconds: pipe.send(("deadline", seconds)), bounds)))
