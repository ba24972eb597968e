"""Give each source file that a page links to a highlighted page. Other files, such as CSVs, become downloads."""

from collections.abc import Iterator
from html import escape
from pathlib import PurePosixPath
from typing import Any

from docutils import nodes
from sphinx.addnodes import download_reference
from sphinx.application import Sphinx

_LANGUAGES = {".py": "python", ".yaml": "yaml", ".cff": "yaml", ".toml": "toml", ".txt": "text", "": "text"}


def _link_listings(app: Sphinx, tree: nodes.document, page: str) -> None:
    for node in list(tree.findall(download_reference)):
        path, _ = app.env.relfn2path(node["reftarget"], page)
        if PurePosixPath(path).suffix in _LANGUAGES:
            address = app.builder.get_relative_uri(page, f"source/{path}")
            node.replace_self(nodes.reference("", "", *node.children, refuri=address, internal=True))


def _listings(app: Sphinx) -> Iterator[tuple[str, dict[str, Any], str]]:
    for path in map(PurePosixPath, app.env.dlfiles):
        if path.suffix in _LANGUAGES:
            text = (app.srcdir / path).read_text(encoding="utf-8")
            code = app.builder.highlighter.highlight_block(text, _LANGUAGES[path.suffix], force=True)
            title = escape(str(path))
            yield f"source/{path}", {"title": title, "body": f"<h1>{title}</h1>{code}"}, "page.html"


def setup(app: Sphinx) -> None:
    app.connect("doctree-resolved", _link_listings)
    app.connect("html-collect-pages", _listings)
