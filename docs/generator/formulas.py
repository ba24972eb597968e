"""Turn LaTeX into MathML while the site is built. A browser shows that with no script and no network."""

from docutils import nodes
from latex2mathml.converter import convert
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.writers.html5 import HTML5Translator

# The converter's markup, and what a browser needs in its place.
_REPAIRS = {
    "<mo>&#x02016;</mo>": '<mo stretchy="false" lspace="0" rspace="0">&#x02016;</mo>',  # One bar would grow alone.
    "<mi>log</mi>": '<mo lspace="0" rspace="0.17em">log</mo>',  # It would touch its argument.
}


def _mathml(node: nodes.Element, display: str) -> str:
    """Convert a formula, with a warning if it is malformed or has a command that the converter passed over."""
    try:
        markup = convert(node.astext(), display=display)
    except Exception:  # The converter's errors have no base class of their own.
        markup = ""
    if not markup or "\\" in markup:
        logging.getLogger(__name__).warning("This formula cannot be rendered: %s", node.astext(), location=node)
    for written, repaired in _REPAIRS.items():
        markup = markup.replace(written, repaired)
    return markup


def _visit_inline(translator: HTML5Translator, node: nodes.math) -> None:
    translator.body.append(_mathml(node, "inline"))
    raise nodes.SkipNode


def _visit_block(translator: HTML5Translator, node: nodes.math_block) -> None:
    translator.body.append(f"{translator.starttag(node, 'div', CLASS='formula')}{_mathml(node, 'block')}</div>")
    raise nodes.SkipNode


def setup(app: Sphinx) -> None:
    app.add_html_math_renderer("mathml", (_visit_inline, None), (_visit_block, None))
