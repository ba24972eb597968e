"""Reads what a command line asks for."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override

from experiments.planning.parts import leaves

GROUPS = ("exp", "data", "solver", "budget")

_USAGE = "%(prog)s [-m] [--dry-run] [--config-dir DIR] +exp=NAME [key=value ...]; --help says more"


def existing_folder(text: str) -> Path:
    if not Path(text).is_dir():
        raise argparse.ArgumentTypeError(f"there is no folder {text}")
    return Path(text)


def own_folder(text: str) -> Path:
    """Put the folder of --config-dir on Python's path, so that the user's YAML files can name the code in it."""
    sys.path.append(str(existing_folder(text).resolve()))
    return Path(text)


def read_options(arguments: Sequence[str]) -> argparse.Namespace:
    """Read Hydra's documented flags, since it has no public parser, and our own --dry-run."""
    parser = argparse.ArgumentParser(prog="python -m experiments.run", usage=_USAGE, add_help=False)
    parser.add_argument("overrides", nargs="*")
    for names in (("--multirun", "-m"), ("--run", "-r"), ("--resolve",), ("--dry-run",)):
        parser.add_argument(*names, action="store_true")
    parser.add_argument("--config-dir", "-cd", type=own_folder)
    for names in (("--config-path", "-cp"), ("--config-name", "-cn"), ("--package", "-p")):
        parser.add_argument(*names)
    for names in (("--help", "-h"), ("--hydra-help",), ("--version",), ("--shell-completion", "-sc")):
        parser.add_argument(*names, action="store_true", dest="only_shows")
    parser.add_argument("--cfg", "-c", "--info", "-i", nargs="?", const=True, dest="only_shows")
    given = parser.parse_intermixed_args(arguments)
    if not given.only_shows and (given.resolve or given.package):
        parser.error("--resolve and --package go with --cfg")
    if given.only_shows and given.dry_run:
        parser.error("--dry-run cannot go with a flag that only shows something")
    return given


def parse(arguments: list[str]) -> list[Override]:
    return OverridesParser.create().parse_overrides(arguments)


def path_override(key: str, *paths: Path) -> str:
    """Set a key to a path, or sweep it over several, quoted so that Hydra takes spaces and commas as they are."""
    escaped = (path.as_posix().replace("'", "\\'") for path in paths)
    return f"{key}=" + ",".join(f"'{text}'" for text in escaped)


def values(override: Override) -> list[str]:
    """Return the one value as text, or each value of a sweep."""
    if override.is_sweep_override():
        return list(override.sweep_string_iterator())
    return [] if override.is_delete() else [override.get_value_element_as_str()]


def lines(override: Override) -> list[str]:
    """Return the override as each job of a sweep gets it."""
    swept = values(override) if override.is_sweep_override() else []
    return [f"{override.get_key_element()}={value}" for value in swept] or [str(override.input_line)]


def last_of_each(overrides: list[Override]) -> tuple[list[Override], list[str]]:
    """Keep the later of two values for one key, as Hydra does, and write a note for each value that is dropped."""
    kept: list[Override] = []
    notes = []
    for place, override in enumerate(overrides):
        later = [each for each in overrides[place + 1 :] if each.get_key_element() == override.get_key_element()]
        if later and not isinstance(override.value(), dict):  # Dicts are merged.
            notes.append(f"{later[-1].input_line} takes the place of {override.input_line}.")
        else:
            kept.append(override)
    return kept, notes


def pinned_keys(overrides: list[Override]) -> dict[str, Any]:
    """Map the keys of one job to their values, where key={a: 1} counts as key.a=1."""
    return {key: value for each in overrides for key, value in leaves(each.value(), each.key_or_group)}
