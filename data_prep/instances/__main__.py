"""Downloads the instances of the exact solvers (11 MB), and checks their digests."""

import argparse
import hashlib
import sys
from collections.abc import Sequence
from pathlib import Path

from data_prep.download import FAILURES, GITHUB, fetch
from data_prep.instances import cached_folder
from data_prep.instances.sources import SOURCES


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m data_prep.instances", description=__doc__)
    parser.add_argument("--url", default=GITHUB, help="a mirror that serves OWNER/REPOSITORY/COMMIT/PATH")
    parser.add_argument("--out", type=Path, help="default: the cache, where the experiments look")
    options = parser.parse_args(arguments)
    folder, failed = options.out or cached_folder(), []
    for source, files in SOURCES.items():
        for name, digest in files.items():
            url = f"{options.url.rstrip('/')}/{source}/{name}"
            try:
                fetch(url, folder / name, digest, lambda content: hashlib.sha256(content).hexdigest())
            except FAILURES as error:
                print(f"Could not get {url}: {error}.", file=sys.stderr)
                failed.append(name)
    if failed:
        print(f"Missing: {', '.join(failed)}. Run this again for those, or pass data.path=FOLDER.", file=sys.stderr)
        return 1
    print(f"The instances are ready in {folder}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
