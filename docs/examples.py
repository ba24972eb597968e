"""Run the code that a tutorial or a page of the gallery shows, and compare what it prints with the page.

As a command, this runs the whole gallery and replaces its pictures. A page is read by these rules:

- A block that follows a line such as "`mine/solver.py`:" is saved under that name.
- Any other `python` block is run, and a `text` block directly after it holds what it prints.
- In a `console` block, each line that begins with `$` is run by the shell, and the lines below hold what it prints.
- In the output, `...` stands for any text, and the amount of white space does not matter.
- Other blocks, such as the `sh` blocks that install or download something, are not run.
"""

import doctest
import io
import os
import re
import shutil
import subprocess
import sys
from contextlib import chdir, redirect_stdout
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
GALLERY = sorted(page for page in (ROOT / "docs/gallery").glob("*.md") if page.name != "README.md")

_BLOCK = re.compile(
    r"(?:^`(?P<file>[^`\s]+)`:\n\n)?^```(?P<language>\w*)\n(?P<code>.*?)^```\n(?:\n```text\n(?P<output>.*?)^```\n)?",
    re.DOTALL | re.MULTILINE,
)


def _compare(code: str, shown: str, printed: str) -> None:
    if not doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE):
        raise AssertionError(f"For\n{code}\nthe page shows\n{shown}\nbut the output is\n{printed}")


def _shell(command: str) -> str:
    """Return what a command prints when this Python's environment is active and this checkout is installed."""
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    environment = os.environ | {"PATH": path, "PYTHONPATH": str(ROOT)}
    done = subprocess.run(command, shell=True, env=environment, capture_output=True, text=True)
    if done.returncode:
        raise AssertionError(f"{command} ended with the code {done.returncode}:\n{done.stdout}{done.stderr}")
    return done.stdout


def follow(page: Path, folder: Path) -> int:
    """Do in `folder` what the page tells its reader to do, and return the number of steps that were run."""
    names: dict[str, Any] = {"__name__": "__main__"}
    steps = 0
    with chdir(folder):
        for block in _BLOCK.finditer(page.read_text(encoding="utf-8")):
            if block["file"]:
                Path(block["file"]).parent.mkdir(parents=True, exist_ok=True)
                Path(block["file"]).write_text(block["code"], encoding="utf-8")
            elif block["language"] == "python":
                with redirect_stdout(io.StringIO()) as printed:
                    exec(compile(block["code"], f"<{page.name}>", "exec"), names)
                _compare(block["code"], block["output"] or "", printed.getvalue())
                steps += 1
            elif block["language"] == "console":
                for step in re.split(r"^\$ ", block["code"], flags=re.MULTILINE)[1:]:
                    command, _, shown = step.partition("\n")
                    _compare(command, shown, _shell(command))
                    steps += 1
    return steps


def main() -> None:
    from data_prep.dataset import MissingDataError

    for page in GALLERY:
        with TemporaryDirectory() as folder:
            try:
                follow(page, Path(folder))
            except MissingDataError as error:
                print(f"Kept the picture of {page.name} as it was. {error}")
                continue
            for picture in Path(folder).glob("*.png"):
                shutil.copy(picture, page.parent)
                print(f"Wrote docs/gallery/{picture.name}")


if __name__ == "__main__":
    main()
