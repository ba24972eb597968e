"""A launcher starts one job for each point of a sweep. The job plans its trials, and runs and caches new ones."""

import hashlib
import json
import os
import sys
import tempfile
from contextlib import AbstractContextManager, closing, nullcontext
from pathlib import Path
from typing import Any

import pandas as pd
from filelock import FileLock, Timeout
from hydra.core.hydra_config import HydraConfig
from omegaconf import DictConfig
from tqdm import tqdm

from data_prep.atomic import write_text
from data_prep.dataset import MissingDataError
from experiments.planning import command_line
from experiments.planning.jobs import Job, jobs_of
from experiments.planning.overrides import Command
from experiments.planning.plan import Trial, make_plan
from experiments.running.supervisor import Supervisor
from experiments.storing import folders, provenance
from experiments.storing.cache import TrialCache
from experiments.storing.reuse import reused

MANIFEST = "manifest.json"
SITTING_VARIABLE = "RIEMEANS_SITTING"


def run_job(config: DictConfig) -> None:
    """Plan and run the trials of one job, and describe them in its manifest.

    A job that cannot start or finish says why in its manifest, so that the sweep's other jobs go on.
    """
    hydra = HydraConfig.get()
    file, lines = Path(hydra.runtime.output_dir) / MANIFEST, list(hydra.overrides.task)
    manifest: dict[str, Any] = {"overrides": {each.key_or_group: each.value() for each in command_line.parse(lines)}}
    try:
        os.chdir(hydra.runtime.cwd)  # Relative paths mean what they meant where the command was typed.
        own = [source.path for source in hydra.runtime.config_sources if source.provider == "command-line"]
        sys.path += own
        job = Job.of(lines, next(map(Path, own), None), config)
        plan, sitting = make_plan(job), _sitting_of(job, os.environ.get(SITTING_VARIABLE, ""))
        share, kept = plan.share(config.shard, config.shards), list(reused(job, plan, _reference(job)))
        manifest |= {
            "config": job.stored_settings(),
            "trials": [_listing(trial, sitting) for trial in plan.trials],
            "skipped_parts": plan.skipped_parts,
            "skipped_solvers": plan.skipped_solvers,
            "same_parts": plan.same_parts,
        }
        write_text(file, json.dumps(manifest))
        for note in plan.notes:
            print(note, file=sys.stderr)
        cache = TrialCache(folders.cache_folder(Path(config.out)))
        for trial, outcome in kept:
            cache.save(trial.key(sitting), outcome)
        with _alone_on_machine() if config.exp.timing else nullcontext():
            _run_trials(config, {trial.key(sitting): trial for trial in share}, cache, plan.libraries)
    except (ValueError, TypeError, MissingDataError) as error:
        problem = {"problem": str(error), "lacks_data": isinstance(error, MissingDataError)}
        write_text(file, json.dumps(manifest | problem))


def dry_run(command: Command) -> str:
    """Say what a command would run. The data is made, to find the trials, but nothing is written."""
    cache, remarks = TrialCache(folders.cache_folder(command.out)), list[str]()
    rows: dict[str, tuple[Any, ...]] = {}  # By key, since several jobs may list one trial.
    jobs = list(jobs_of(command.overrides, command.config_dir))
    for job in jobs:
        config, plan, sitting = job.config, make_plan(job), _sitting_of(job, provenance.sitting(command))
        remarks += plan.notes + [f"Would skip the part {part!r}. {why}" for part, why in plan.skipped_parts.items()]
        remarks += [f"Would skip {name}: {module} is not installed." for name, module in plan.skipped_solvers.items()]
        kept = {trial.key(sitting) for trial, _ in reused(job, plan, _reference(job))}
        for trial in plan.share(config.shard, config.shards):
            is_stored = (key := trial.key(sitting)) in kept or (not config.force and cache.is_done(key))
            names = config.exp.name, trial.columns["part"], trial.columns["solver"]
            rows.setdefault(key, (*names, not is_stored, is_stored))
    trials = pd.DataFrame(rows.values(), columns=["experiment", "part", "solver", "to_run", "stored"])
    table = trials.groupby(["experiment", "part", "solver"], sort=False, as_index=False).sum()
    total = f"Jobs: {len(jobs)}. {table['to_run'].sum()} trials would run, and {table['stored'].sum()} are stored."
    return "\n".join([table.to_string(index=False), "", *dict.fromkeys(remarks), total])


def _sitting_of(job: Job, timed_sitting: str) -> str:
    """Name the job's own corner of the cache, or return "" if it shares its trials with every other job.

    Times must come from one sitting, and reused rows must not pass for trials of today's code. Either kind of run can
    be resumed until the reference run changes.
    """
    if not (job.config.exp.timing or job.config.reuse):
        return ""
    file = _reference(job) / "trials.csv"
    stored = hashlib.sha256(file.read_bytes() if file.exists() else b"").hexdigest()
    return f"{stored} {timed_sitting if job.config.exp.timing else job.config.reuse}"


def _reference(job: Job) -> Path:
    return folders.reference(Path(job.config.out), job.config.exp.name).tables


def _listing(trial: Trial, sitting: str) -> dict[str, Any]:
    names = {"id": trial.id, "key": trial.key(sitting), "work": trial.work}
    return names | {"columns": trial.columns, "unreached": trial.point.unreached(trial.columns["solver"])}


def _alone_on_machine() -> AbstractContextManager[Any]:
    """Acquire the lock that makes one user's timing experiments take turns on this machine."""
    user = os.getuid() if hasattr(os, "getuid") else ""
    lock = FileLock(Path(tempfile.gettempdir()) / f"riemeans-timing-{user}.lock")
    try:
        return lock.acquire(timeout=0)
    except Timeout:
        print("Another timing experiment is running on this machine; waiting for it.", file=sys.stderr)
        return lock.acquire()


def _run_trials(config: DictConfig, trials: dict[str, Trial], cache: TrialCache, libraries: dict[str, str]) -> None:
    pending = [key for key in trials if config.force or not cache.is_done(key)]
    environment, name = provenance.environment(libraries), config.exp.name
    print(f"{name}: {len(pending)} trials to run, {len(trials) - len(pending)} already stored.", file=sys.stderr)
    with closing(Supervisor(folders.cache_folder(Path(config.out)))) as supervisor:
        for key in tqdm(pending, desc=name, unit="trial", disable=not pending, mininterval=1):
            if config.force or not cache.is_done(key):  # Another run may have done it meanwhile.
                outcome = supervisor.run(trials[key].task, trials[key].draw.load())
                cache.save(key, outcome | {"environment": environment})
