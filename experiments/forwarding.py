"""Runs an experiment for one of the commands that print its result in a form of their own."""

import io
import sys
import tempfile
from contextlib import redirect_stdout
from pathlib import Path

from experiments import run
from experiments.reporting.terminal import survive_any_encoding
from experiments.storing import folders
from experiments.storing.tables import Run, read_run


def run_afresh(name: str, *overrides: str) -> Run:
    """Run an experiment in a temporary folder, so that it measures everything anew and leaves no files.

    If it fails, show what it printed and exit with its code.
    """
    survive_any_encoding()
    with tempfile.TemporaryDirectory() as out:
        with redirect_stdout(io.StringIO()) as printed:
            code = run.main([f"+exp={name}", *overrides, "reference=true", path_override("out", Path(out))])
        if code:
            print(printed.getvalue().partition("\nWrote\n")[0], end="", file=sys.stderr)
            raise SystemExit(code)
        return read_run(folders.reference(Path(out), name).tables)


def run_on_instances(name: str, folder: Path | None, *overrides: str) -> Run:
    """Run an experiment on the instances in a folder. Without one it gets none, even if they have been downloaded."""
    with tempfile.TemporaryDirectory() as empty:
        return run_afresh(name, path_override("data.path", folder or Path(empty)), *overrides)


def path_override(key: str, path: Path) -> str:
    """Set a key to a path, quoted so that Hydra takes spaces, commas and quotes as they are."""
    escaped = path.resolve().as_posix().replace("'", "\\'")
    return f"{key}='{escaped}'"
