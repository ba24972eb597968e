"""Lists the command's warnings on tables that need no cleaning: `python -m experiments.alarms FOLDER`."""

import argparse
import io
import json
import tempfile
from collections.abc import Iterator
from contextlib import redirect_stdout
from pathlib import Path

import numpy as np
import pandas as pd
from sklearn import datasets

from data_prep.instances import read_instance
from data_prep.instances.cases import PLANAR, STANDARD, WIDE
from riemeans.cli.main import main as command

_COUNTS = (3, 8)


def tables(folder: Path | None) -> Iterator[tuple[str, pd.DataFrame]]:
    for name in ("iris", "wine", "breast_cancer", "digits", "diabetes", "linnerud"):
        yield name, getattr(datasets, f"load_{name}")(as_frame=True).data
    for name in {**STANDARD, **PLANAR, **WIDE}:
        for file in sorted(folder.rglob(name))[:1] if folder and name != "iris.txt" else ():
            yield name, pd.DataFrame(read_instance(file)).add_prefix("x")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m experiments.alarms", description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", help="the instances, in it or in its subfolders")
    counts = []
    with tempfile.TemporaryDirectory() as scratch:
        for name, table in tables(parser.parse_args().folder):
            table.to_csv(file := Path(scratch) / "table.csv", index=False)
            warnings = []
            for count in _COUNTS:
                with redirect_stdout(io.StringIO()) as printed:
                    code = command([str(file), "-k", str(count), "--effort", "0.05", "--tol", "0.99", "--json"])
                notes = ["Warning: refused"] if code else json.loads(printed.getvalue())["notes"]
                warnings += [note for note in notes if note.startswith("Warning")]
            counts.append(len(warnings))
            for warning in dict.fromkeys(warnings):
                print(f"{name}: {warning}")
    print(f"{np.count_nonzero(counts)} of {len(counts)} tables get a warning at K = {_COUNTS[0]} or {_COUNTS[1]}.")


if __name__ == "__main__":
    main()
