"""A launcher starts one job for each point of a sweep. The job plans its trials, and runs and caches new ones."""

import json
import os
import sys
import tempfile
from contextlib import AbstractContextManager, closing, nullcontext
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout
from hydra.core.hydra_config import HydraConfig
from omegaconf import DictConfig
from tqdm import tqdm

from core.rows.arrays import check_count
from data_prep.atomic import write_text
from data_prep.dataset import MissingDataError
from experiments.planning import command_line
from experiments.planning.own_data import keep_own_data
from experiments.planning.plan import Trial, make_plan
from experiments.planning.settings import modules_used, stored_settings
from experiments.running.supervisor import Supervisor
from experiments.storing import folders, provenance
from experiments.storing.cache import TrialCache
from experiments.storing.reuse import take_over

MANIFEST = "manifest.json"


def run_job(config: DictConfig) -> None:
    """Plan and run the trials of one job, and describe them in its manifest.

    A job that cannot start or finish says why in its manifest, so that the sweep's other jobs go on.
    """
    hydra = HydraConfig.get()
    file = Path(hydra.runtime.output_dir) / MANIFEST
    overrides = command_line.parse(list(hydra.overrides.task))
    manifest: dict[str, Any] = {"overrides": {override.key_or_group: override.value() for override in overrides}}
    try:
        if check_count("shard", config.shard, minimum=0) >= check_count("shards", config.shards):
            raise ValueError(f"shard={config.shard} must be below shards={config.shards}.")
        os.chdir(hydra.runtime.cwd)  # Relative paths mean what they meant where the command was typed.
        own = [source.path for source in hydra.runtime.config_sources if source.provider == "command-line"]
        sys.path += own
        pinned = keep_own_data(config, command_line.pinned_keys(overrides), next(iter(own), None))
        plan = make_plan(config, pinned)
        manifest |= {
            "config": stored_settings(config, pinned),
            "modules": modules_used(config, pinned, plan.skipped_solvers),
            "trials": [
                {"key": trial.key, "work": trial.work, "columns": trial.columns, "unreached": trial.unreached}
                for trial in plan.trials
            ],
            "skipped": plan.skipped,
            "skipped_solvers": plan.skipped_solvers,
        }
        write_text(file, json.dumps(manifest))
        for note in plan.notes:
            print(note, file=sys.stderr)
        with _alone_on_machine() if config.exp.timing else nullcontext():
            distinct = list({trial.key: trial for trial in plan.trials}.values())
            _run_trials(config, distinct[config.shard :: config.shards])
    except (ValueError, TypeError, MissingDataError) as error:
        write_text(
            file, json.dumps(manifest | {"problem": str(error), "lacks_data": isinstance(error, MissingDataError)})
        )


def _alone_on_machine() -> AbstractContextManager[Any]:
    """Acquire the lock that makes one user's timing experiments take turns on this machine."""
    user = os.getuid() if hasattr(os, "getuid") else ""
    lock = FileLock(Path(tempfile.gettempdir()) / f"riemeans-timing-{user}.lock")
    try:
        return lock.acquire(timeout=0)
    except Timeout:
        print("Another timing experiment is running on this machine; waiting for it.", file=sys.stderr)
        return lock.acquire()


def _run_trials(config: DictConfig, trials: list[Trial]) -> None:
    cache = TrialCache(folders.cache_folder(Path(config.out)))
    if config.reuse:
        take_over(folders.reference(Path(config.out), config.exp.name).tables, trials, cache)
    pending = {trial.key: trial for trial in trials if config.force or not cache.is_done(trial.key)}
    environment = provenance.environment()
    print(
        f"{config.exp.name}: {len(pending)} trials to run, {len(trials) - len(pending)} already stored.",
        file=sys.stderr,
    )
    with closing(Supervisor()) as supervisor:
        for trial in tqdm(pending.values(), desc=config.exp.name, unit="trial", disable=not pending, mininterval=1):
            if config.force or not cache.is_done(trial.key):  # Another run may have done it meanwhile.
                cache.save(trial.key, supervisor.run(trial.task, trial.draw.load()) | {"environment": environment})
