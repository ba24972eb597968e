"""Runs an experiment: `python -m experiments.run +exp=NAME`. See docs/experiments.md."""

import argparse
import json
import logging
import os
import shutil
import sys
import traceback
from collections.abc import Sequence
from functools import partial
from uuid import uuid4

import hydra
from hydra.errors import HydraException
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from data_prep.dataset import MissingDataError
from experiments.job import MANIFEST, SITTING_VARIABLE, dry_run, run_job
from experiments.planning import command_line, config_files, launchers, overrides
from experiments.reporting.terminal import FAILED, INTERRUPTED, LACKS_DATA, REFUSED, survive_any_encoding
from experiments.storing import folders, provenance

_TOO_NEW_FOR_HYDRA = (3, 14)  # Its argparse rejects the parser that Hydra 1.3 builds.
_NEEDS_OLDER_PYTHON = """Experiments need Python 3.11, 3.12 or 3.13, because Hydra 1.3 cannot start on a later one.
In the checkout: rm -r .venv && make install PYTHON=python3.13"""
_RESUME = "Finished trials are stored; the same command runs the rest."


def main(arguments: Sequence[str] | None = None) -> int:
    """Hydra launches the jobs. Their results are merged here afterwards, so that a dead job cannot stop that."""
    survive_any_encoding()
    if sys.version_info >= _TOO_NEW_FOR_HYDRA:
        return _fail(_NEEDS_OLDER_PYTHON, REFUSED)
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    options = command_line.read_options(arguments)
    if options.only_shows:
        choices = partial(config_files.list_choices, options.config_dir)
        OmegaConf.register_new_resolver("choices", choices, replace=True)
        _launch(arguments)
        return 0
    try:
        command = overrides.check(command_line.parse(options.overrides), options.config_dir, options.multirun)
        launchers.check_reachable(command.launcher)
        for note in command.notes:
            print(f"Note: {note}", file=sys.stderr)
        if options.dry_run:
            print(dry_run(command))
            return 0
    except (ValueError, TypeError, MissingDataError, HydraException, OmegaConfBaseException) as error:
        code = LACKS_DATA if isinstance(error, MissingDataError) else REFUSED
        return _fail(str(error).partition("\nConfig search path:")[0], code)
    try:
        return _launch_and_report(command, options)
    except KeyboardInterrupt:
        return _fail(f"\nInterrupted. {_RESUME}", INTERRUPTED)
    except OSError as error:
        return _fail(f"Cannot write under {command.out}: {error}. {_RESUME}", FAILED)


def _fail(message: object, code: int) -> int:
    print(message, file=sys.stderr)
    return code


def _launch(arguments: list[str]) -> None:
    """Hydra takes its arguments from nowhere but `sys.argv`."""
    typed, sys.argv = sys.argv, [sys.argv[0], *arguments]
    try:
        hydra.main(str(config_files.CONFIG_FOLDER), "config", version_base="1.3")(run_job)()
    finally:
        sys.argv = typed


def _launch_and_report(command: overrides.Command, options: argparse.Namespace) -> int:
    jobs = (folders.cache_folder(command.out).with_name("jobs") / uuid4().hex).resolve()
    folders.ignore_in_git(jobs.parents[1])
    os.environ |= {overrides.JOBS_VARIABLE: str(jobs), "HYDRA_FULL_ERROR": "1"}
    given = {name: vars(options)[f"config_{name}"] for name in ("dir", "path", "name")}
    arguments = ["--multirun"] * options.multirun + [f"--config-{name}={each}" for name, each in given.items() if each]
    arguments += [str(override.input_line) for override in command.overrides]
    arguments += launchers.without_unset_flags(command.launcher)
    if command.timed_targets:
        arguments.append(f"+hydra.job.env_set.{SITTING_VARIABLE}='{provenance.sitting(command)}'")
    logging.getLogger("fontTools").setLevel(logging.WARNING)  # Hydra would print all that it says of each PDF.
    code = 0
    try:
        _launch(arguments)
    except HydraException as error:
        return _fail(error, REFUSED)
    except OSError:
        raise
    except Exception as error:
        if refusal := launchers.refusal(error):
            shutil.rmtree(jobs, ignore_errors=True)
            return _fail(refusal, REFUSED)
        traceback.print_exc()
        code = _fail(f"A job died. Its logs are in {jobs}; the same command runs what is missing.", FAILED)

    from experiments.reporting.report import report  # Each worker imports this module anew, and draws nothing.

    files = sorted(jobs.rglob(MANIFEST), key=lambda file: (len(file.parent.name), file.parent.name))
    reported = report(command, [json.loads(file.read_text(encoding="utf-8")) for file in files])
    if not code:
        shutil.rmtree(jobs, ignore_errors=True)
    return code or reported


if __name__ == "__main__":
    sys.exit(main())
