"""Add the site's menu and its reference as pages are read, so that the Markdown files hold no directives."""

import argparse
import re
from importlib import import_module
from typing import Any

from sphinx.application import Sphinx

MENU = {
    "Tutorials": ["docs/tutorial_analysis", "docs/tutorial_research", "docs/gallery/README"],
    "Clustering your data": [
        "docs/library",
        "docs/files",
        "docs/file_formats",
        "docs/sizes",
        "docs/large",
        "docs/performance",
        "results/benchmarks",
    ],
    "How it works": ["docs/search", "docs/certificate", "docs/method"],
    "Reproducing the paper": [
        "results/README",
        "docs/paper",
        "docs/paper_to_code",
        "docs/experiments",
        "docs/data",
        "docs/baselines",
        "docs/extending",
    ],
    "Reference": ["docs/reference", "docs/options", "docs/formats", "docs/glossary"],
    "The project": ["docs/upgrading", "docs/development"],
}
"""Every page outside the gallery must be listed here, or the build fails."""

_PACKAGES = ("riemeans", "core")


def _toctree(pages: list[str], *options: str) -> str:
    return "\n".join(["```{toctree}", ":hidden:", *options, "", *pages, "```"])


def _reference() -> list[str]:
    """Return a section for each public name, under the first package that exports it."""
    homes = {name: package for package in reversed(_PACKAGES) for name in import_module(package).__all__}
    sections = []
    for name in sorted(homes, key=str.lower):
        if isinstance(value := getattr(import_module(homes[name]), name), type):
            directive = f".. autoclass:: {homes[name]}.{name}\n   :members:\n   :inherited-members:"
            if issubclass(value, str):  # The members of an enumeration have no docstrings.
                directive += " str\n   :undoc-members:"
        else:
            directive = f".. autofunction:: {homes[name]}.{name}"
        sections.append(f"## {name}\n\n```{{eval-rst}}\n{directive}\n```")
    return sections


def _usage(action: argparse.Action) -> str:
    """Return an option as it is typed, with a placeholder for its value."""
    value = action.metavar or ("|".join(action.choices) if action.choices else action.dest.upper())
    shapes = {0: "", "?": f"[{value}]", "+": f"{value} ...", "*": f"[{value} ...]"}
    return f"{', '.join(action.option_strings)} {shapes.get(action.nargs, value)}".strip()


def _options() -> list[str]:
    """Return a section for each group of the command's options, with the text of `--help`."""
    from riemeans.cli.options import make_parser

    sections = []
    for group in make_parser()._action_groups:  # argparse has no public way to list its options.
        sections.append(f"## {group.title[0].upper()}{group.title[1:]}")
        for action in group._group_actions:
            if action.help != argparse.SUPPRESS:
                meaning = re.sub(r"([^\w\s])", r"\\\1", (action.help or "") % vars(action))
                sections.append(f"```{{describe}} {_usage(action)}\n\n{meaning}\n```")
    return sections


def _complete(app: Sphinx, page: str, source: list[str]) -> None:
    additions = []
    if page == app.config.root_doc:
        additions = [_toctree(pages, f":caption: {caption}") for caption, pages in MENU.items()]
    elif page == "docs/gallery/README":
        additions = [_toctree(list(dict.fromkeys(re.findall(r"\]\((\w+)\.md\)", source[0]))))]
    elif page == "docs/reference":
        additions = _reference()
    elif page == "docs/options":
        additions = _options()
    source[0] = "\n\n".join([source[0], *additions])


def _skip_foreign(_app: Sphinx, _kind: str, _name: str, member: Any, _skip: bool, _options: Any) -> bool | None:
    """Leave out what is inherited from other libraries, whose docstrings refer to their own manuals."""
    function = member.fget if isinstance(member, property) else member
    module = getattr(function, "__module__", None) or ""
    return None if module.partition(".")[0] in _PACKAGES else True


def _set_dashes(_app: Sphinx, _kind: str, _name: str, _member: Any, _options: Any, lines: list[str]) -> None:
    """Put a dash for the two hyphens that Napoleon writes between a parameter and its description."""
    lines[:] = [line.replace(" -- ", " – ") for line in lines]


def setup(app: Sphinx) -> None:
    app.connect("source-read", _complete)
    app.connect("autodoc-skip-member", _skip_foreign)
    app.connect("autodoc-process-docstring", _set_dashes)
