"""Trials share one temporary folder for the files that take gigabytes or many seconds to write."""

import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path

_REMOVE_AT_END_OF_INPUT = "import shutil, sys; sys.stdin.read(); shutil.rmtree(sys.argv[1], ignore_errors=True)"


def scratch_folder() -> Path:
    """Return a folder that lasts as long as this process."""
    return _watched_folder()[0]


@cache
def _watched_folder() -> tuple[Path, subprocess.Popen[bytes]]:
    """Make a folder, and start a process that removes it when this one ends.

    The harness ends its worker by killing it, so the worker cannot clean up by itself.
    """
    folder = tempfile.mkdtemp(prefix="riemeans-")
    command = [sys.executable, "-c", _REMOVE_AT_END_OF_INPUT, folder]
    return Path(folder), subprocess.Popen(command, stdin=subprocess.PIPE, start_new_session=True)
