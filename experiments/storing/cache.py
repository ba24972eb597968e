"""Keeps each finished trial in a JSON file, named by its key. Jobs can share the folder without locks."""

import json
from pathlib import Path
from typing import Any

from data_prep.atomic import replacing

FORMAT_VERSION = 1


class TrialCache:
    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def load(self, key: str) -> dict[str, Any] | None:
        """Return the stored outcome, or None if there is no whole one."""
        try:
            record = json.loads(self._path(key).read_bytes())
            is_whole = record["format_version"] == FORMAT_VERSION and record["key"] == key and record["row"]["status"]
        except (OSError, ValueError, KeyError, TypeError):
            return None
        return record if is_whole else None

    def is_done(self, key: str) -> bool:
        """An error is stored so that it can be reported, but is always tried again."""
        record = self.load(key)
        return record is not None and record["row"]["status"] != "error"

    def save(self, key: str, outcome: dict[str, Any]) -> None:
        record = {"format_version": FORMAT_VERSION, "key": key, **outcome}
        with replacing(self._path(key)) as temporary:
            temporary.write_text(json.dumps(record), encoding="utf-8")

    def _path(self, key: str) -> Path:
        return self._folder / key[:2] / f"{key}.json"
