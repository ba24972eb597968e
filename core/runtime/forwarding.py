"""Pickles and users' code hold the import paths of earlier releases. These stay valid as aliases."""

import sys
from importlib import import_module


def forward(package: str, moved: dict[str, str]) -> None:
    """Make `package.old` another name of the module `package.new`, and likewise for its loaded submodules."""
    for old, new in moved.items():
        alias, target = f"{package}.{old}", f"{package}.{new}"
        module = import_module(target)
        for name in list(sys.modules):
            if name == target or name.startswith(f"{target}."):
                sys.modules[alias + name.removeprefix(target)] = sys.modules[name]
        parent, _, attribute = alias.rpartition(".")
        vars(sys.modules[parent]).setdefault(attribute, module)
