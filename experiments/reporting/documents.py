"""Fills the Markdown templates of the pages, and turns Markdown into HTML. Whatever is filled in stays text."""

import re
from typing import Any

import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined
from markdown_it import MarkdownIt
from markupsafe import Markup

# What Markdown would read as markup anywhere, and at the start of a line. A pair of backticks still marks code.
_MARKUP = re.compile(r"[\\|*<\[\]]|&(?=#?\w+;)|(?<![^\W_])_|_(?![^\W_])|`(?=``)|^[#>~]|^[-+](?= )")


def _as_text(value: Any) -> Markup:
    if isinstance(value, Markup):
        return value
    text = "" if pd.isna(value) else f"{value:.6g}" if isinstance(value, float) else " ".join(str(value).split())
    return Markup(_MARKUP.sub(r"\\\g<0>", text))


def _as_code(text: str) -> Markup:
    """Put text into a fence that is longer than any run of backticks in it."""
    fence = max(["``", *re.findall("`+", text)], key=len) + "`"
    return Markup(f"{fence}\n{text}\n{fence}")


_TEMPLATES = Environment(
    loader=PackageLoader(__package__), undefined=StrictUndefined, autoescape=True, finalize=_as_text, trim_blocks=True
)
_TEMPLATES.filters["code"] = _as_code


def markdown(template: str, **values: Any) -> str:
    return _TEMPLATES.get_template(f"{template}.md.jinja").render(values).strip() + "\n"


def html(title: str, text: str) -> str:
    """Make a page that needs no other file, and whose tables can be sorted."""
    body = Markup(MarkdownIt().enable("table").render(text))
    return _TEMPLATES.get_template("page.html.jinja").render(title=title, body=body)
