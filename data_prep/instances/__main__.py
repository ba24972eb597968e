"""This command is the same as `python -m data_prep.fetch instances`."""

import sys
from collections.abc import Sequence

from data_prep import fetch


def main(arguments: Sequence[str] | None = None) -> int:
    return fetch.main(["instances", *(sys.argv[1:] if arguments is None else arguments)])


if __name__ == "__main__":
    sys.exit(main())
