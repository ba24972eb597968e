"""Records where a number came from, without saying who ran it or where."""

import json
import platform
import re
import shlex
import subprocess
from contextlib import suppress
from datetime import UTC, datetime
from functools import cache
from importlib import metadata
from pathlib import Path, PurePath
from typing import Any

from hydra.core.override_parser.types import Override
from threadpoolctl import threadpool_info

from core.internal import available_cores, total_memory
from experiments.planning.command_line import values
from experiments.planning.keys import code_of, digest, versions
from experiments.planning.overrides import Command, is_change

_SELECTING_KEYS = ("data.path", "solver", "part", "budget")
_ABSOLUTE_FOLDER = re.compile(r"(?<![\w.)\]/])(?:[A-Za-z]:\\|~?/)(?:[^\s'\"/\\:,]+[/\\])+")


def changed_settings(command: str) -> list[str]:
    """List a stored command's overrides, except those that only say where the data is, what is run, or the budget."""
    lines = [word for word in shlex.split(command) if "=" in word or word.startswith("~")]
    return [line for line in lines if is_change(line) and line.partition("=")[0] not in _SELECTING_KEYS]


def is_path(key: str) -> bool:
    return key.rpartition(".")[2] == "path"


def without_folders(text: str) -> str:
    """Cut each absolute path in a message down to its last name."""
    for known in (Path.cwd(), Path.home()):  # These may hold spaces, at which the pattern stops.
        text = text.replace(str(known), str(known).replace(" ", "_"))
    return _ABSOLUTE_FOLDER.sub("", text)


def public_settings(settings: Any, key: str = "") -> Any:
    """Return a config with each path cut down to its last name."""
    if isinstance(settings, dict):
        return {name: public_settings(value, str(name)) for name, value in settings.items()}
    if isinstance(settings, list | tuple):
        return [public_settings(value, key) for value in settings]
    if not isinstance(settings, str):
        return settings
    if key == "out":
        return "."
    return PurePath(settings).name if is_path(key) else without_folders(settings)


def public_command(command: Command) -> str:
    """Return the command line of a run, with each path cut down to its last name."""
    words = ["python", "-m", "experiments.run", *(["-m"] if command.multirun else [])]
    words += ["--config-dir", Path(command.config_dir).name] if command.config_dir else []
    kept = [override for override in command.overrides if override.key_or_group not in ("out", "reuse")]
    return shlex.join([*words, *map(public_override, kept)])


def public_override(override: Override) -> str:
    key, given = override.key_or_group, values(override)
    given = [value.strip("'\"") for value in given] if is_path(key) else given
    return override.get_key_element() + f"={','.join(public_settings(given, key))}" * bool(given)


def sitting(command: Command) -> str:
    """Name the sitting of a timed command: its settings and all its timed code, on this day and this machine."""
    settings = sorted(str(change.input_line) for change in command.changes)
    code = code_of(*sorted(command.timed_targets))
    return digest([settings, code.digest, datetime.now(UTC).date().isoformat(), _cpu_name()])


def environment(libraries: dict[str, str] | None = None) -> dict[str, Any]:
    """Describe the day, the code, the machine and the libraries: these ones, and those that every run uses."""
    packages = versions(["hydra", "pandas", "matplotlib"]) | (libraries or {})
    with suppress(metadata.PackageNotFoundError):
        packages["riemeans"] = metadata.version("riemeans")
    pools = [info for info in threadpool_info() if info["user_api"] == "blas"]
    blas = {f"{info['internal_api']} {info['version']} {info.get('architecture', '')}".strip() for info in pools}
    return {
        "date": datetime.now(UTC).date().isoformat(),
        **_revision(),
        "python": platform.python_version(),
        "packages": dict(sorted(packages.items())),
        "system": f"{platform.system()} {platform.machine()}",
        "cpu": _cpu_name(),
        "cores": available_cores(),
        "memory_gib": round(total_memory() / 2**30),
        "blas": sorted(blas),
    }


@cache
def _revision() -> dict[str, Any]:
    """Return the commit and whether the tree is dirty, from the checkout or from pip's record of a git install.

    Changes under results/ and figures/ do not make a tree dirty.
    """
    root = Path(__file__).resolve().parents[2]

    def git(*arguments: str) -> str:
        return subprocess.run(["git", *arguments], cwd=root, capture_output=True, text=True, check=True).stdout.strip()

    if (root / ".git").exists():
        with suppress(OSError, subprocess.CalledProcessError):
            changes = git("status", "--porcelain", "--", ".", ":!results", ":!figures")
            return {"commit": git("rev-parse", "HEAD"), "dirty": bool(changes)}
    with suppress(metadata.PackageNotFoundError, KeyError):
        origin = json.loads(metadata.distribution("riemeans").read_text("direct_url.json") or "{}")
        return {"commit": origin["vcs_info"]["commit_id"], "dirty": False}
    return {"commit": None, "dirty": None}


def _cpu_name() -> str:
    with suppress(OSError):
        if found := re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text()):
            return found[1]
    return platform.processor() or platform.machine()
