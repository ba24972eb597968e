"""Build the manual as a site in build/site. Any warning, broken link or remote asset makes the build fail."""

import argparse
import shutil
import sys
from collections.abc import Iterator
from html.parser import HTMLParser
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import unquote, urlsplit

ROOT = Path(__file__).resolve().parents[1]
SITE = ROOT / "build" / "site"


class Page(HTMLParser):
    """The anchors of one HTML file, the addresses that it links to, and those that a browser loads to show it."""

    def __init__(self, file: Path) -> None:
        super().__init__()
        self.anchors = {""}
        self.links: set[str] = set()
        self.assets: set[str] = set()
        self.feed(file.read_text(encoding="utf-8"))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        for name, value in attrs:
            if value and name == "id":
                self.anchors.add(value)
            elif value and name in ("href", "src"):
                (self.links if tag == "a" else self.assets).add(value)


def faults(site: Path) -> Iterator[str]:
    """Describe each link of a built site that leads nowhere, and each asset that would need the network.

    Sphinx checks the links that are written in Markdown. This also covers raw HTML and the theme.
    """
    pages = {file.resolve(): Page(file) for file in sorted(site.rglob("*.html"))}
    for file, page in pages.items():
        name = file.relative_to(site.resolve())
        for address in sorted(page.links | page.assets):
            parts = urlsplit(address)
            target = (file.parent / unquote(parts.path)).resolve() if parts.path else file
            if parts.scheme or parts.netloc:
                if address in page.assets and parts.scheme != "data":
                    yield f"{name} loads {address} from the network."
            elif not target.is_file():
                yield f"{name} refers to {address}, which does not exist."
            elif target in pages and unquote(parts.fragment) not in pages[target].anchors:
                yield f"{name} refers to {address}, which has no such anchor."


def build(source: Path, site: Path) -> bool:
    """Build the site of the checkout at `source` from nothing, and return whether it is free of faults."""
    from sphinx.cmd.build import build_main

    with TemporaryDirectory() as scratch:
        options = ["--quiet", "--fail-on-warning", "--conf-dir", str(ROOT / "docs/generator"), "--doctree-dir", scratch]
        if build_main([*options, str(source), str(site)]):
            return False
    shutil.copyfile(site / "README.html", site / "index.html")
    found = list(faults(site))
    for fault in found:
        print(fault, file=sys.stderr)
    return not found


def main() -> int:
    argparse.ArgumentParser(description=__doc__).parse_args()
    shutil.rmtree(SITE, ignore_errors=True)
    if not build(ROOT, SITE):
        print("The site has the faults that are listed above.", file=sys.stderr)
        return 1
    print(f"The site is ready. Open {SITE / 'index.html'} in a browser.")
    return 0


if __name__ == "__main__":
    sys.exit(main())
