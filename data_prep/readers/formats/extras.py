"""Imports optional libraries, and names the extra to install if one is missing."""

from importlib import import_module
from typing import Any


def import_extra(module: str, extra: str, name: str, what: str) -> Any:
    try:
        return import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        raise ValueError(
            f"{name} is {what}, which needs {package} ({error}). "
            f"Install the extra '{extra}', or run: pip install {package}"
        ) from error
