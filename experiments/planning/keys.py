"""A trial is cached under a key that digests its settings, its data and the code that computes it."""

import ast
import hashlib
import json
import sys
from collections.abc import Iterator
from dataclasses import asdict
from functools import cache
from importlib.machinery import PathFinder
from importlib.metadata import version
from importlib.util import find_spec, resolve_name
from pathlib import Path
from typing import Any

from hydra.utils import get_object

from experiments.planning.task import Task
from experiments.planning.user_code import OWN_PACKAGES, is_library

TRIAL_RUNNER = "experiments.running.trial.run_trial"
NUMERICAL_PACKAGES = ("numpy", "scipy", "numba", "scikit-learn", "pymanopt", "scs")


def digest(content: Any) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def trial_key(task: Task, data_digest: str) -> str:
    targets = (TRIAL_RUNNER, task.solver["_target_"], *task.measures)
    return digest([asdict(task), data_digest, [code_digest(target) for target in targets], _versions()])


@cache
def _versions() -> list[str]:
    return [version(package) for package in NUMERICAL_PACKAGES]


@cache
def code_digest(target: str) -> str:
    return digest(module_digests(module_of(target)))


def module_of(target: str) -> str:
    return getattr(get_object(target), "__module__", None) or target.rpartition(".")[0]


def module_digests(root: str) -> dict[str, str]:
    """Digest a module and each that it imports, short of installed libraries. Comments and docstrings do not count."""
    packages = OWN_PACKAGES | ({root.partition(".")[0]} - {"sklearn"})  # Its version stands for its code.
    trees: dict[str, str] = {}
    pending = [root]
    while pending:
        module = pending.pop()
        file = None if module in trees else _source_file(module, packages)
        if file is not None:
            trees[module], imported = _summary(file.read_bytes(), _package_of(module, file))
            pending.extend(imported)
    return trees


def module_digest(module: str) -> str | None:
    """Digest one module's own source, or return None if it is not found."""
    file = _source_file(module, frozenset({module.partition(".")[0]}))
    return None if file is None else _summary(file.read_bytes(), _package_of(module, file))[0]


def _package_of(module: str, file: Path) -> str:
    return module if file.stem == "__init__" else module.rpartition(".")[0]


@cache
def _summary(source: bytes, package: str) -> tuple[str, list[str]]:
    """Return the digest of a module's syntax tree, and the names that it imports."""
    tree = ast.parse(source)
    for node in ast.walk(tree):
        if isinstance(body := getattr(node, "body", None), list):
            body[:] = [
                line for line in body if not (isinstance(line, ast.Expr) and isinstance(line.value, ast.Constant))
            ]
    return digest(list(_tokens(tree)))[:12], list(_imports(tree, package))


def _tokens(node: Any) -> Iterator[str]:
    """Spell a tree out without its empty fields, which differ between versions of Python."""
    if isinstance(node, ast.AST):
        yield f"{type(node).__name__}("
        for name, value in ast.iter_fields(node):
            if value is not None and value != []:
                yield name
                yield from _tokens(value)
        yield ")"
    elif isinstance(node, list):
        for item in node:
            yield from _tokens(item)
    else:
        yield repr(node)


def _source_file(module: str, packages: frozenset[str]) -> Path | None:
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
    return file if top in packages or not is_library(file) else None


def _imports(tree: ast.AST, package: str) -> Iterator[str]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = resolve_name("." * node.level + (node.module or ""), package)
            yield base
            yield from (f"{base}.{alias.name}" for alias in node.names)
