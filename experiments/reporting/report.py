"""Merges what the finished jobs stored, writes the tables and the figures, and tells the user."""

import sys
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from filelock import FileLock

from experiments.planning import user_code
from experiments.planning.overrides import Command
from experiments.reporting.overview import overview, verdicts_in_words
from experiments.reporting.pages import write_page
from experiments.reporting.plots.figure import draw_run
from experiments.reporting.results_folder import update_index
from experiments.reporting.terminal import FAILED, LACKS_DATA, REFUSED
from experiments.storing import destination, folders
from experiments.storing.cache import TrialCache
from experiments.storing.merge import merge
from experiments.storing.provenance import public_command
from experiments.storing.tables import FAILURES, read_run, write_run


def report(command: Command, manifests: list[dict[str, Any]]) -> int:
    """Report the jobs' problems and the results of each experiment, and return the exit code."""
    problems = {manifest["problem"]: manifest["lacks_data"] for manifest in manifests if "problem" in manifest}
    for problem in problems:
        print(problem, file=sys.stderr)
    codes = [LACKS_DATA if lacks_data else REFUSED for lacks_data in problems.values()]
    experiments = defaultdict(list)
    for manifest in manifests:
        if "trials" in manifest:
            experiments[manifest["config"]["exp"]["name"]].append(manifest)
    codes += [_report_experiment(command, own) for own in experiments.values()]
    return min((code for code in codes if code), default=0)


def _report_experiment(command: Command, manifests: list[dict[str, Any]]) -> int:
    swept = [override.key_or_group for override in command.changes if override.is_sweep_override()]
    config, cache = manifests[0]["config"], folders.cache_folder(command.out)
    failures: list[str] = []
    with FileLock(cache.with_name("report.lock")):
        run = merge(manifests, TrialCache(cache), swept, public_command(command))
        statuses = run.tables["trials"]["status"]
        has_every_shard = len({manifest["config"]["shard"] for manifest in manifests}) == config["shards"]
        if not has_every_shard and (statuses == "missing").any():
            print(f"{(statuses == 'missing').sum()} trials await other shards. The last one to end writes the tables.")
            return FAILED if (statuses == "error").any() else 0
        if config["exp"]["summary"] and not run.swept_settings and len(run.trials):
            with _noting("The summary", failures):
                run.tables["summary"] = user_code.load(config["exp"]["summary"], "the summary")(run).copy()
        place, why_aside = destination.choose(command, run)
        reference = folders.reference(command.out, run.name)
        if place == reference and (place.tables / "trials.csv").exists():
            written, replaced = destination.replace_reference(run, place.tables)
        else:
            written, replaced = write_run(run, place.tables), None
        stored = read_run(place.tables)
        print(f"\n{overview(stored)}")
        with _noting("The figure", failures):
            written += draw_run(stored, place.figure)
        with _noting("The page", failures):
            written.append(write_page(stored, place.tables, place.figure))
        if place == reference:
            with _noting("The index", failures):
                written += update_index(place.tables.parent)
    print("\nWrote", *written, sep="\n  ")
    if replaced:
        print(f"\nThe run that this one replaces is kept in {replaced}")
    with _noting("The verdicts", failures):
        published = None
        with suppress(ValueError):  # There is no reference run to set beside this one.
            published = None if place == reference else read_run(reference.tables)
        if verdicts := verdicts_in_words(stored, published):
            print(f"\n{verdicts}")
    for remark in filter(None, [why_aside, *failures]):
        print(f"\n{remark}", file=sys.stderr)
    return FAILED if failures or statuses.isin(FAILURES).any() else 0


@contextmanager
def _noting(what: str, failures: list[str]) -> Iterator[None]:
    """Record an error in `failures` instead of raising it.

    A summary or a panel may be the user's own, and its error must not keep the tables from being written.
    """
    try:
        yield
    except Exception as error:
        failures.append(f"{what} failed; the trials are stored. {user_code.describe(error)}")
