"""Checks whether a stored run still matches the current code and config."""

import shlex
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from hydra.errors import HydraException
from omegaconf.errors import OmegaConfBaseException

from experiments.planning import command_line
from experiments.planning.keys import module_digest
from experiments.planning.own_data import keep_own_data
from experiments.planning.parts import NEUTRAL_KEYS
from experiments.planning.settings import stored_settings
from experiments.planning.user_code import OWN_PACKAGES
from experiments.storing.provenance import public_settings
from experiments.storing.tables import Run

FRESH, STALE, UNKNOWN = "fresh", "stale", "unknown"

_COMPUTING_KEYS = ("parts", "timing", "summary")  # Of `exp`. The others only say how a run is shown.
_NAMED = 3  # Changes that a reason lists.


class Freshness(NamedTuple):
    state: str
    reason: str = ""


def freshness(run: Run, config_dir: Path | None = None) -> Freshness:
    """Compare a run with today's code and config. A user's own modules are looked for on `sys.path`."""
    if (modules := run.provenance.get("modules")) is None:
        return Freshness(STALE, "an earlier release stored it, without a record of its code")
    now = {module: module_digest(module) for module in modules}
    lost = [module for module in modules if now[module] is None and module.partition(".")[0] not in OWN_PACKAGES]
    changes = [module for module in modules if now[module] != modules[module] and module not in lost]
    try:
        changes = _changed_keys(run, config_dir) + changes
    except (HydraException, OmegaConfBaseException, ValueError, KeyError):
        if "--config-dir" not in run.provenance["command"]:
            return Freshness(STALE, "its command no longer fits the config")
        lost.append("its config")
    if changes:
        more = f" and {len(changes) - _NAMED} more" * (len(changes) > _NAMED)
        return Freshness(STALE, f"{', '.join(changes[:_NAMED])}{more} changed")
    return Freshness(UNKNOWN, f"{lost[0]} was not found; pass --config-dir") if lost else Freshness(FRESH)


def leaves(settings: Any, key: str = "") -> Iterator[tuple[str, Any]]:
    """Yield each value of nested settings with its dotted key."""
    if not isinstance(settings, dict) or not settings:
        yield key, settings
        return
    for name, inner in settings.items():
        yield from leaves(inner, f"{key}.{name}".lstrip("."))


def computing_settings(config: dict[str, Any]) -> dict[str, Any]:
    """Return the settings that bear on a run's numbers, by their dotted keys."""
    kept = {key: value for key, value in config.items() if key not in NEUTRAL_KEYS and value is not None}
    return dict(leaves(kept | {"exp": {key: config["exp"].get(key) for key in _COMPUTING_KEYS}}))


def _changed_keys(run: Run, config_dir: Path | None) -> list[str]:
    """Compose the config of the run's command again, and list the keys that differ from the stored config.

    For a sweep, the stored config is that of the first job.
    """
    words = [word for word in shlex.split(run.provenance["command"]) if "=" in word or word.startswith("~")]
    lines, folder = [], str(config_dir) if config_dir else None
    for word in words:
        key, _, value = word.partition("=")
        if key == "+exp" and "," in value:
            lines.append(f"+exp={run.name}")
        elif key.endswith("path") and key not in run.provenance["swept"]:  # The stored name has lost its quotes.
            lines.append(f"{key}={value}" if value == "null" else f"{key}='{value}'")
        else:
            lines.append(command_line.lines(command_line.parse([word])[0])[0])
    config = command_line.load_config(lines, folder)
    pinned = keep_own_data(config, command_line.pinned_keys(command_line.parse(lines)), folder)
    now, then = computing_settings(public_settings(stored_settings(config, pinned))), computing_settings(run.config)
    return [key for key in now | then if key not in now or key not in then or now[key] != then[key]]
