"""Checks what Hydra's launchers need, and explains their failures."""

import shutil
from importlib.util import find_spec
from typing import Any

from hydra.core.override_parser.types import Override


def _kind(launcher: dict[str, Any]) -> str:
    return launcher["_target_"].rpartition(".")[2]


def check_installed(overrides: list[Override]) -> None:
    names = [str(override.value()) for override in overrides if override.key_or_group == "hydra/launcher"]
    if any(name == "slurm" or name.startswith("submitit") for name in names) and not find_spec("submitit"):
        raise ValueError(f"hydra/launcher={names[-1]} needs the `slurm` extra. In the checkout: pip install '.[slurm]'")


def check_reachable(launcher: dict[str, Any]) -> None:
    if _kind(launcher) == "SlurmLauncher" and not shutil.which("sbatch"):
        raise ValueError("There is no sbatch on this machine. Start the sweep on a node of the Slurm cluster.")


def shares_cores(launcher: dict[str, Any]) -> bool:
    if _kind(launcher) == "JoblibLauncher":
        return launcher["n_jobs"] != 1
    if _kind(launcher) == "SlurmLauncher":
        return not launcher["additional_parameters"].get("exclusive")
    return _kind(launcher) != "BasicLauncher"


def without_unset_flags(launcher: dict[str, Any]) -> list[str]:
    """Return overrides that take out the flags set to false or null. submitit would write --exclusive=False."""
    flags = launcher.get("additional_parameters") or {}
    keys = [f"hydra.launcher.additional_parameters.{name}" for name, on in flags.items() if on is False or on is None]
    return [line for key in keys for line in (f"{key}=false", f"~{key}")]  # Hydra cannot delete a null.


def refusal(error: Exception) -> str | None:
    """Return what sbatch said, if this error is its refusal of the jobs."""
    said = [line for line in str(error).splitlines() if line.startswith("sbatch:")]
    if type(error).__name__ != "FailedJobError" or not said:
        return None
    advice = "Check hydra.launcher.partition, .account and the resources asked for; `sinfo` lists the partitions."
    return "\n".join(["Slurm refused the jobs:", *(f"  {line}" for line in said), advice])
