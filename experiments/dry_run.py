"""`--dry-run`: what a command would run. The data is made, to find the trials, but nothing is solved or written."""

from collections import Counter
from itertools import product
from pathlib import Path

import pandas as pd
from hydra.core.override_parser.types import Override

from experiments.planning import command_line
from experiments.planning.own_data import keep_own_data
from experiments.planning.plan import make_plan
from experiments.reporting.overview import as_text
from experiments.storing import folders
from experiments.storing.cache import TrialCache


def describe(overrides: list[Override], config_dir: str | None, out: Path) -> str:
    cache, seen, remarks = TrialCache(folders.cache_folder(out)), set[str](), dict[str, None]()
    counts: dict[tuple[str, str, str], Counter[str]] = {}
    jobs = list(product(*map(command_line.lines, overrides)))
    for lines in map(list, jobs):
        config = command_line.load_config(lines, config_dir)
        plan = make_plan(config, keep_own_data(config, command_line.pinned_keys(command_line.parse(lines)), config_dir))
        remarks |= plan.notes | {f"Would skip the part {part!r}. {why}": None for part, why in plan.skipped.items()}
        remarks |= {
            f"Would skip {name}: {module} is not installed.": None for name, module in plan.skipped_solvers.items()
        }
        for trial in list({trial.key: trial for trial in plan.trials}.values())[config.shard :: config.shards]:
            if trial.key not in seen:
                seen.add(trial.key)
                row = counts.setdefault((config.exp.name, trial.columns["part"], trial.columns["solver"]), Counter())
                row["stored" if not config.force and cache.is_done(trial.key) else "to_run"] += 1
    rows = [(*names, count["to_run"], count["stored"]) for names, count in counts.items()]
    table = pd.DataFrame(rows, columns=["experiment", "part", "solver", "to_run", "stored"])
    total = f"Jobs: {len(jobs)}. {table['to_run'].sum()} trials would run, and {table['stored'].sum()} are stored."
    return "\n".join([as_text(table, 6), "", *remarks, total])
