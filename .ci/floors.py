"""Prints the lowest version that pyproject.toml allows of each package, as constraints for pip."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text(encoding="utf-8"))["project"]
extras = [needs for name, needs in project["optional-dependencies"].items() if name != "dev"]
for requirement in [each for needs in (project["dependencies"], *extras) for each in needs]:
    floor = re.match(r"([\w.-]+)(?:\[\w+\])?>=([\w.]+)", requirement)
    if not floor:
        raise SystemExit(f"{requirement} in pyproject.toml has no floor.")
    print(f"{floor[1]}=={floor[2]}")
