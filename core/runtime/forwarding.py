"""Import paths that pickles, configs and users' code of a release hold, led to their modules' present places."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType


def forward(package: str, moved: dict[str, str]) -> None:
    """Make `package.old` and its submodules import as `package.new`, for each pair. The longest match counts."""
    sys.meta_path.insert(0, _Forwarder({f"{package}.{old}": f"{package}.{new}" for old, new in moved.items()}))


class _Forwarder:
    def __init__(self, moved: dict[str, str]) -> None:
        self._moved = moved

    def _present_name(self, name: str) -> str:
        old = max((old for old in self._moved if f"{name}.".startswith(f"{old}.")), key=len, default="")
        return old and self._moved[old] + name[len(old) :]

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if self._present_name(name) else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(self._present_name(module.__name__))
