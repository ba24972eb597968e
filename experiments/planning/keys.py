"""A trial is cached under a key that digests its settings, its data, and the code and libraries that compute it."""

import ast
import hashlib
import json
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from importlib import metadata
from importlib.machinery import PathFinder
from importlib.util import find_spec, resolve_name
from pathlib import Path
from typing import Any, NamedTuple

from hydra.utils import get_object

from experiments.planning.user_code import OWN_PACKAGES, is_library, is_ours

_TRIAL_RUNNER = "experiments.running.trial"
_distributions = cache(metadata.packages_distributions)
_version = cache(metadata.version)


class Code(NamedTuple):
    digest: str
    libraries: dict[str, str]  # The version of each installed library that it imports.


def digest(content: Any) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def import_paths(solver: dict[str, Any]) -> Iterator[str]:
    """Yield a solver's target, and each function of ours that one of its settings names."""
    for key, value in solver.items():
        if key == "_target_" or (isinstance(value, str) and "." in value and is_ours(value)):
            yield value


@cache
def code_of(*targets: str) -> Code:
    """Digest the modules of these targets and all that they import, and list the libraries at which that ends."""
    trees, seen = {}, set()
    pending = [_TRIAL_RUNNER, *map(_module_of, targets)]
    # A solver that is installed as a package may be edited in place. scikit-learn's version stands for its code.
    followed = OWN_PACKAGES | {target.partition(".")[0] for target in targets if "." in target} - {"sklearn"}
    while pending:
        module = pending.pop()
        if module not in seen and (file := _source_file(module, followed)):
            package = module if file.stem == "__init__" else module.rpartition(".")[0]
            trees[module], imported = _summary(file.read_bytes(), package)
            pending += imported
        seen.add(module)
    libraries = versions({module.partition(".")[0] for module in seen} - OWN_PACKAGES)
    return Code(digest([trees, libraries]), libraries)


def versions(modules: Iterable[str]) -> dict[str, str]:
    """Map each installed distribution that provides one of these top-level modules to its version."""
    names = {name for module in modules for name in _distributions().get(module, ())}
    return {name: _version(name) for name in sorted(names)}


def _module_of(target: str) -> str:
    """Return the module that defines a target. A name without a dot is a module, and is not imported."""
    if "." in target:
        with suppress(ImportError, ValueError, AttributeError):  # It is reported where it is called.
            return get_object(target).__module__
    return target.rpartition(".")[0] or target


@cache
def _summary(source: bytes, package: str) -> tuple[str, list[str]]:
    """Return the digest of a module's syntax tree without its docstrings, and the names that it imports."""
    tree, imported = ast.parse(source), []
    for node in ast.walk(tree):
        if isinstance(body := getattr(node, "body", None), list):
            body[:] = [line for line in body if not _is_docstring(line)]
        elif isinstance(node, ast.Import):
            imported += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            base = resolve_name("." * node.level + (node.module or ""), package)
            imported += [base, *(f"{base}.{alias.name}" for alias in node.names)]
    return digest(ast.dump(tree)), imported


def _is_docstring(line: ast.stmt) -> bool:
    return isinstance(line, ast.Expr) and isinstance(line.value, ast.Constant)


def _source_file(module: str, followed: frozenset[str]) -> Path | None:
    """Find a module's source file without importing it. Return None for a library or a name that is not a module."""
    top, *parts = module.split(".")
    if top in sys.stdlib_module_names or top == "__main__":
        return None
    spec = find_spec(top)
    for part in parts:
        folders = spec and spec.submodule_search_locations
        spec = PathFinder.find_spec(part, list(folders)) if folders else None
    if spec is None or not (spec.origin or "").endswith(".py"):
        return None
    file = Path(str(spec.origin))
    return file if top in followed or not is_library(file) else None
