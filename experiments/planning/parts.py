"""A part of an experiment knows its settings at each grid point, and which of its solvers a key affects."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from itertools import combinations, product
from typing import Any

from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from core.internal import check_count

Pinned = Mapping[str, Any]
"""Maps the keys given on the command line to their values, which neither a part nor the budget may change."""

RECORDING_KEYS = ("sdp_gap", "keep_labels")
"""These keys say what is recorded of a trial, and change none of its other numbers."""
TRIAL_KEYS = ("n_clusters", "repeats", "seed", "threads", "time_limit", *RECORDING_KEYS)
"""The harness itself applies these keys to every trial."""
NEUTRAL_KEYS = frozenset({"exp", "out", "force", "reference", "aside", "reuse", "shard", "shards"})
"""These keys change how a run is carried out, not what it computes."""

_PART_KEYS = {"data", "solvers", "set", "grid", "repeats", "same_draw", "trace", "measures", "cut_short"}
_PROBE = "<probe>"  # A value that no setting has.


def plain(config: DictConfig, resolve: bool) -> dict[str, Any]:
    container = OmegaConf.to_container(config, resolve=resolve)
    assert isinstance(container, dict)
    return {str(key): value for key, value in container.items()}


def is_setting(key: str) -> bool:
    """Tell whether a key sets a value for the data or the solvers, rather than choosing what to run or how."""
    group = key.replace("/", ".").split(".")[0]
    return key not in ("solver", "part") and group not in {*NEUTRAL_KEYS, "budget", "hydra"}


def chosen_solvers(solvers: dict[str, Any], pinned: Pinned) -> dict[str, Any]:
    """Drop the settings that an experiment has for solvers that `solver=` has left out."""
    if "solver" not in pinned:
        return solvers
    named = pinned["solver"] if isinstance(pinned["solver"], list) else [pinned["solver"]]
    partial = {name for name, solver in solvers.items() if isinstance(solver, dict) and "_target_" not in solver}
    return {name: solver for name, solver in solvers.items() if name in named or name not in partial}


def parts_of(config: DictConfig, pinned: Pinned) -> list["Part"]:
    """Return the chosen parts of an experiment.

    A solver that is named on the command line and listed by no part runs in every part.
    """
    settings = plain(config, resolve=False)
    settings.pop("hydra", None)
    parts = {name: part or {} for name, part in settings.pop("exp")["parts"].items()}
    solvers = settings["solver"] = chosen_solvers(settings.get("solver", {}), pinned)
    listed = {name for part in parts.values() for name in part.get("solvers", ())}
    unknown = {name for name in listed - set(solvers) if f"solver.{name}" not in pinned}
    if unknown and "solver" not in pinned:
        raise ValueError(f"A part lists the solver {min(unknown)!r}, but the experiment has only {', '.join(solvers)}.")
    guests = {name for name in set(solvers) - listed if "solver" in pinned or f"solver.{name}._target_" in pinned}
    chosen = settings.get("part") or list(parts)
    chosen = chosen if isinstance(chosen, list) else [chosen]
    if unknown_parts := [name for name in chosen if name not in parts]:
        raise ValueError(f"The experiment has no part {unknown_parts[0]!r}. Valid: {', '.join(parts)}.")
    return [Part(name, part, settings, pinned, guests) for name, part in parts.items() if name in chosen]


def repeated_parts(parts: list["Part"]) -> dict[str, str]:
    """Map each part that the command line has made repeat an earlier one to that one."""
    repeated: dict[str, str] = {}
    for earlier, later in combinations(parts, 2):
        if earlier.name not in repeated and (earlier.is_overruled or later.is_overruled) and earlier.covers(later):
            repeated.setdefault(later.name, earlier.name)
    return repeated


class Part:
    def __init__(
        self, name: str, options: dict[str, Any], settings: dict[str, Any], pinned: Pinned, guests: set[str]
    ) -> None:
        if unknown := set(options) - _PART_KEYS:
            raise ValueError(f"The part {name!r} has no key {min(unknown)!r}. Valid: {', '.join(sorted(_PART_KEYS))}.")
        self.name, self.options = name, options
        self._settings, self._pinned = dict(settings), set(pinned)
        own = {key.removeprefix(f"exp.parts.{name}.") for key in pinned if key.startswith(f"exp.parts.{name}.")}
        self._foreign: set[str] = set()
        if "data" in options:  # The command line's data keys are about the experiment's main data.
            self._settings["data"] = options["data"] or {}
            self._foreign = {key for key in pinned if key.split(".")[0] == "data"}
            self._pinned = (self._pinned - self._foreign) | {key for key in own if key.startswith("data.")}
        takes_guests = "solvers" not in own and self._settings["data"]
        wanted = {*options.get("solvers", settings["solver"]), *(guests if takes_guests else ())}
        self.solvers = [solver for solver in settings["solver"] if solver in wanted]
        self._has_own_repeats = "repeats" in own
        self._grid = {key: self._grid_values(key, values) for key, values in options.get("grid", {}).items()}
        own_keys = {*self._grid, *options.get("set", {})}
        if neutral := {key.split(".")[0] for key in own_keys} & NEUTRAL_KEYS:
            raise ValueError(f"The part {name!r} cannot set {min(neutral)}, which holds for the whole run.")
        self.is_overruled = bool(own_keys & self._pinned)

    def covers(self, other: "Part") -> bool:
        """Tell whether this part has every trial of the other, and records all that the other does."""
        differs = any(self.options.get(key) != other.options.get(key) for key in ("same_draw", "cut_short"))
        records_less = any(other.options.get(key) not in (None, self.options.get(key)) for key in ("trace", "measures"))
        if differs or records_less or not (other.solvers and set(other.solvers) <= set(self.solvers)):
            return False
        return self._all_settings == other._all_settings

    @cached_property
    def _all_settings(self) -> list[dict[str, Any]]:
        return [self.settings_at(point) for point in self.points()]

    def points(self) -> Iterator[dict[str, Any]]:
        return (dict(zip(self._grid, values, strict=True)) for values in product(*self._grid.values()))

    def settings_at(self, point: dict[str, Any]) -> dict[str, Any]:
        """Return the settings at one grid point, with interpolations resolved and the budget's caps applied."""
        settings = self._resolve(point)
        if self._has_own_repeats:
            settings["repeats"] = self.options.get("repeats", settings["repeats"])
        elif "repeats" not in self._pinned:
            repeats = check_count("repeats", self.options.get("repeats", settings["repeats"]))
            settings["repeats"] = self._capped("repeats", repeats, "max_repeats")
        if settings["data"].get("n") is not None:
            settings["data"]["n"] = self._capped("data.n", settings["data"]["n"], "max_rows")
        for name, solver in settings["solver"].items():
            if isinstance(solver, dict) and "max_iter" in solver:
                solver["max_iter"] = self._capped(f"solver.{name}.max_iter", solver["max_iter"], "max_iter")
        return settings

    def reached_by_override(self, key: str) -> set[str]:
        is_overruled = key in self._foreign or (key == "repeats" and self._has_own_repeats)
        return set() if is_overruled else self.reached_by(key)

    def reached_by(self, key: str) -> set[str]:
        """Return the solvers whose trials would change with the key's value, directly or through an interpolation."""
        usual = self._usual
        try:
            probed = self._resolve(next(self.points()), probe=key)
        except (OmegaConfBaseException, ValueError):  # Something has looked into the value.
            return set(self.solvers)
        if any(usual.get(name) != probed.get(name) for name in ("data", *TRIAL_KEYS)):
            return set(self.solvers)
        return {name for name in self.solvers if usual["solver"][name] != probed["solver"][name]}

    @cached_property
    def _usual(self) -> dict[str, Any]:
        return self._resolve(next(self.points()))

    def _grid_values(self, key: str, values: list[Any]) -> list[Any]:
        if not isinstance(values, list) or not values:
            raise ValueError(f"In the grid of the part {self.name!r}, {key} needs a list of values, not {values!r}.")
        if key in self._pinned:
            return [OmegaConf.select(OmegaConf.create(self._settings), key)]
        values, rows = values[: self._settings["budget"]["max_grid"]], self._settings["budget"]["max_rows"]
        if key == "data.n" and rows is not None and max(values) > rows:
            return [rows * (index + 1) // len(values) for index in range(len(values))]
        return values

    def _resolve(self, point: dict[str, Any], probe: str | None = None) -> dict[str, Any]:
        config = OmegaConf.create(self._settings)
        OmegaConf.set_struct(config, True)
        for key, value in (self.options.get("set", {}) | point).items():
            is_for_absent_solver = key.startswith("solver.") and key.split(".")[1] not in config.solver
            if key not in self._pinned and not is_for_absent_solver:
                try:
                    OmegaConf.update(config, key, value)
                except OmegaConfBaseException as error:
                    raise ValueError(f"The part {self.name!r} sets {key}, which this config does not have.") from error
        if probe:
            OmegaConf.update(config, probe, _PROBE, merge=False, force_add=True)
        return plain(config, resolve=True)

    def _capped(self, key: str, value: Any, cap_name: str) -> Any:
        cap = self._settings["budget"][cap_name]
        return value if cap is None or key in self._pinned else cap if value is None else min(value, cap)


def leaves(settings: Any, key: str = "") -> Iterator[tuple[str, Any]]:
    """Yield each value of nested settings with its dotted key."""
    if not isinstance(settings, dict) or not settings:
        yield key, settings
        return
    for name, inner in settings.items():
        yield from leaves(inner, f"{key}.{name}".lstrip("."))
