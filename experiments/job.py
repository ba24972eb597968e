"""A launcher starts one job for each point of a sweep. The job plans its trials, and runs and caches new ones."""

import hashlib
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

from data_prep.atomic import write_text
from data_prep.dataset import MissingDataError
from experiments.planning import command_line
from experiments.planning.jobs import Job
from experiments.planning.plan import Plan, Trial, make_plan
from experiments.running.supervisor import Supervisor
from experiments.storing import folders, provenance
from experiments.storing.cache import TrialCache
from experiments.storing.check import unchanged_solvers
from experiments.storing.matching import changed_solvers
from experiments.storing.reuse import stored_outcomes
from experiments.storing.tables import read_run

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
        job = Job.of(lines, next(iter(own), None), config)
        plan, sitting = make_plan(job), sitting_of(job, os.environ.get(SITTING_VARIABLE, ""))
        share, kept = plan.share(config.shard, config.shards), reused(job, plan)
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


def sitting_of(job: Job, timed_sitting: str) -> str:
    """Name the job's own corner of the cache, or return "" if it shares its trials with every other job.

    Times must come from one sitting, and reused rows must not pass for trials of today's code. Either kind of run can
    be resumed until the reference run changes.
    """
    if not (job.config.exp.timing or job.config.reuse):
        return ""
    file = _reference(job) / "trials.csv"
    stored = hashlib.sha256(file.read_bytes() if file.exists() else b"").hexdigest()
    return f"{stored} {timed_sitting if job.config.exp.timing else job.config.reuse}"


def reused(job: Job, plan: Plan) -> list[tuple[Trial, dict[str, Any]]]:
    """List the trials that `reuse` takes from the reference run, each with its outcome."""
    if not (job.config.reuse and (_reference(job) / "trials.csv").exists()):
        return []
    run = read_run(_reference(job))
    if job.config.reuse is True:
        return list(stored_outcomes(run, plan, unchanged_solvers(run, plan.points)))
    if unknown := set(job.config.reuse) - set(run.tables["trials"]["solver"]):
        raise ValueError(f"The reference run has no solver {min(unknown)!r} to reuse.")
    changes = changed_solvers(run, job)
    if changed := set(job.config.reuse) & set(changes):
        raise ValueError(f"{min(changed)} cannot be reused: {changes[min(changed)]}.")
    return list(stored_outcomes(run, plan, job.config.reuse))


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
