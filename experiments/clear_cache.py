"""Deletes the cached trials, so that the next run computes them again. Tables and figures stay."""

import shutil
import sys
from collections.abc import Sequence
from pathlib import Path

from experiments.reporting.terminal import command, parser_of
from experiments.storing import folders


@command
def main(arguments: Sequence[str] | None = None) -> int:
    cache = folders.cache_folder(parser_of("clear_cache", __doc__, "--out").parse_args(arguments).out or Path())
    sizes = [file.stat().st_size for file in cache.glob("*/*.json")]
    try:
        if cache.exists():
            shutil.rmtree(cache)
    except OSError as error:
        raise OSError(f"Cannot clear {cache}: {error}") from error
    print(f"Deleted {len(sizes)} cached trials, {sum(sizes) / 1e6:.1f} MB, from {cache}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
