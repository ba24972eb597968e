"""Loads the functions that a config names by import path, and locates errors in those that are the user's own."""

import inspect
import sysconfig
import traceback
from collections.abc import Collection
from pathlib import Path
from typing import Any

from hydra.utils import get_object

OWN_PACKAGES = frozenset({"core", "baselines", "data_prep", "experiments", "riemeans"})

LOOK = "_look_"
"""Under this key a solver's settings say how figures show it. It has no bearing on a trial."""

_LIBRARY_FOLDERS = [Path(sysconfig.get_path(name)) for name in ("stdlib", "purelib", "platlib")]
_OWN_FOLDERS = [Path(__file__).resolve().parents[2] / package for package in OWN_PACKAGES]


def is_library(file: Path) -> bool:
    return "site-packages" in file.parts or any(file.is_relative_to(folder) for folder in _LIBRARY_FOLDERS)


def _is_users(name: str) -> bool:
    file = Path(name).resolve()
    return file.is_file() and not is_library(file) and not any(map(file.is_relative_to, _OWN_FOLDERS))


def place_of(error: BaseException) -> str:
    """Name the innermost line of the user's own code on the way to an error, if any, as in " (file.py, line 3)"."""
    if error.__cause__ and (place := place_of(error.__cause__)):
        return place
    lines = [(frame.filename, frame.lineno) for frame in traceback.extract_tb(error.__traceback__)]
    if isinstance(error, SyntaxError) and error.filename:
        lines.append((error.filename, error.lineno))
    return next((f" ({Path(file).name}, line {line})" for file, line in reversed(lines) if _is_users(file)), "")


def describe(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}{place_of(error)}"


def load(path: str, role: str) -> Any:
    try:
        target = get_object(path)
    except (ImportError, ValueError) as error:
        raise ValueError(f"Cannot import {path}, {role}. {describe(error.__cause__ or error)}") from error
    if not callable(target):
        raise ValueError(f"{path}, {role}, is neither a function nor a class.")
    return target


def is_measurement(target: Any) -> bool:
    return getattr(target, "is_measurement", False) is True


def is_ours(path: str) -> bool:
    return path.partition(".")[0] in OWN_PACKAGES


def takes(solver: Any, name: str) -> bool:
    """Tell whether it is given the data or K. A solver always is, and a measurement if it names them."""
    return not is_measurement(solver) or name in named_parameters(solver)


def named_parameters(function: Any) -> list[str]:
    parameters = inspect.signature(function).parameters.values()
    return [each.name for each in parameters if each.kind not in (each.VAR_KEYWORD, each.VAR_POSITIONAL)]


def takes_any_keyword(function: Any) -> bool:
    return any(each.kind is each.VAR_KEYWORD for each in inspect.signature(function).parameters.values())


def checked_target(settings: Any, where: str, reserved: Collection[str] = ()) -> Any:
    """Load the `_target_` of these settings, which must take all the others. The harness itself passes `reserved`."""
    if not isinstance(settings, dict) or "_target_" not in settings:
        raise ValueError(f"{where} needs a _target_. A solver's YAML file holds its settings under the solver's name.")
    target = load(settings["_target_"], f"the _target_ of {where}")
    valid = [name for name in named_parameters(target) if name not in reserved]
    for name in sorted(set(settings) - {"_target_", LOOK, *valid}):
        if name in reserved:
            hint = " Set the key n_clusters, which holds for every solver." if name == "n_clusters" else ""
            raise ValueError(f"{where}.{name} cannot be set: the harness passes it.{hint}")
        if not takes_any_keyword(target):
            raise ValueError(
                f"{where} has no setting {name!r}. Valid: {', '.join(valid)}. "
                f"If the experiment sets it, '~{where}.{name}' takes it out."
            )
    return target
