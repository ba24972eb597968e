"""`--dry-run`: what a command would run. The data is made, to find the trials, but nothing is written."""

from collections import Counter, defaultdict

import pandas as pd

from experiments.job import reused, sitting_of
from experiments.planning.jobs import jobs_of
from experiments.planning.overrides import Command
from experiments.planning.plan import make_plan
from experiments.reporting.overview import as_text
from experiments.storing import folders, provenance
from experiments.storing.cache import TrialCache


def describe(command: Command) -> str:
    cache, seen, remarks = TrialCache(folders.cache_folder(command.out)), set[str](), list[str]()
    counts: dict[tuple[str, str, str], Counter[str]] = defaultdict(Counter)
    jobs = list(jobs_of(command.overrides, command.config_dir))
    for job in jobs:
        config, plan, sitting = job.config, make_plan(job), sitting_of(job, provenance.sitting(command))
        remarks += plan.notes + [f"Would skip the part {part!r}. {why}" for part, why in plan.skipped_parts.items()]
        remarks += [f"Would skip {name}: {module} is not installed." for name, module in plan.skipped_solvers.items()]
        kept = {trial.key(sitting) for trial, _ in reused(job, plan)}
        for trial in plan.share(config.shard, config.shards):
            if (key := trial.key(sitting)) not in seen:
                seen.add(key)
                state = "stored" if key in kept or (not config.force and cache.is_done(key)) else "to_run"
                counts[config.exp.name, trial.columns["part"], trial.columns["solver"]][state] += 1
    rows = [(*names, count["to_run"], count["stored"]) for names, count in counts.items()]
    table = pd.DataFrame(rows, columns=["experiment", "part", "solver", "to_run", "stored"])
    total = f"Jobs: {len(jobs)}. {table['to_run'].sum()} trials would run, and {table['stored'].sum()} are stored."
    return "\n".join([as_text(table, 6), "", *dict.fromkeys(remarks), total])
