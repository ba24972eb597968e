"""The commands share their exit codes, their way of failing, and some of their flags."""

import io
import sys
from argparse import ArgumentParser
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from experiments.planning.command_line import existing_folder, own_folder

FAILED, REFUSED, LACKS_DATA, INTERRUPTED = 1, 2, 3, 130

_SHARED: dict[str, dict[str, Any]] = {
    "--out": {"type": Path, "help": "the folder that holds results/ (default: this one)"},
    "--config-dir": {"type": own_folder, "help": "your own folder, for the runs that were made with it"},
    "--data": {"type": existing_folder, "action": "append", "default": [], "help": "where a run's data.path is found"},
}


def survive_any_encoding() -> None:
    """A Windows pipe has no γ and no ≤."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")


def command(main: Callable[[Sequence[str] | None], int]) -> Callable[..., int]:
    """Make a command answer bad input, or a file that it cannot read or write, with a message and exit code 1."""

    def guarded(arguments: Sequence[str] | None = None) -> int:
        survive_any_encoding()
        try:
            return main(arguments)
        except (ValueError, OSError) as error:
            print(error, file=sys.stderr)
            return FAILED

    return guarded


def parser_of(name: str, description: str | None, *shared: str) -> ArgumentParser:
    return add_shared(ArgumentParser(prog=f"python -m experiments.{name}", description=description), *shared)


def add_shared(parser: ArgumentParser, *flags: str) -> ArgumentParser:
    for flag in flags:
        parser.add_argument(flag, metavar="FOLDER", **_SHARED[flag])
    return parser
