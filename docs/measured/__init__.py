"""The measured figures of the README and of the page on performance are written from the stored results.

What a page has between the lines `<!-- measured: NAME -->` and `<!-- end -->` is replaced by what the function NAME
returns, from one of the modules for that page.
"""

import re
from pathlib import Path

import pandas as pd

from docs.measured import headlines, performance, readme

ROOT = Path(__file__).resolve().parents[2]
PAGES = {ROOT / "README.md": (readme, headlines), ROOT / "docs/performance.md": (performance,)}
BLOCK = re.compile(r"^<!-- measured: (\w+) -->\n.*?^<!-- end -->$", re.DOTALL | re.MULTILINE)


def with_figures(page: Path, results: Path = ROOT / "results") -> str:
    """Return the text of a page, with each block written anew from these results."""
    writers = {name: value for module in PAGES[page] for name, value in vars(module).items()}

    def written(block: re.Match[str]) -> str:
        text = writers[block[1]](lambda name: pd.read_csv(results / f"{name}.csv"))
        return f"<!-- measured: {block[1]} -->\n\n{text}\n\n<!-- end -->"

    return BLOCK.sub(written, page.read_text(encoding="utf-8"))
