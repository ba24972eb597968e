"""Looks for instance files, for an experiment that runs on however many of them there are."""

from collections.abc import Collection
from pathlib import Path

from data_prep.instances import cached_folder


def find_instances(names: Collection[str], path: str | None) -> tuple[dict[str, Path], tuple[str, ...]]:
    """Return the files that lie in `path` or below it, by name, and a note if some are missing.

    Without a path, look in the folder that `python -m data_prep.instances` fills.
    """
    if path is not None and not Path(path).is_dir():
        raise ValueError(f"data.path={path} is not a folder.")
    folder = cached_folder() if path is None else Path(path)
    files = {name: found[0] for name in names if (found := sorted(folder.rglob(name)))}
    note = (
        f"{len(names) - len(files)} of {len(names)} instances are missing and left out. "
        "`python -m data_prep.instances` downloads them."
    )
    return files, (note,) * (len(files) < len(names))
