"""The tutorials and the gallery work as they are written, and the pages that cite the code are true to it."""

import ast
import re
import shutil
import tomllib

import pytest
import yaml

from data_prep import himc
from docs.examples import GALLERY, follow
from tests.helpers import ROOT


@pytest.mark.slow
@pytest.mark.parametrize("name", ["analysis", "research"])
def test_a_tutorial_works_word_for_word(name, tmp_path):
    """The folder gets the stored results, as a fresh clone has them."""
    local = shutil.ignore_patterns(".cache", "runs")
    shutil.copytree(ROOT / "results", tmp_path / "results", ignore=local)
    assert follow(ROOT / f"docs/tutorial_{name}.md", tmp_path) > 5


@pytest.mark.slow
@pytest.mark.parametrize("page", GALLERY, ids=lambda page: page.stem)
def test_a_page_of_the_gallery_prints_and_draws_what_it_shows(page, tmp_path, request):
    if page.stem == "cells":
        shutil.copy(request.getfixturevalue("shared_data") / "workloads/cytof_himc.npz", himc.cached_file())
    follow(page, tmp_path)
    shown = set(re.findall(r"\]\((\w+\.png)\)", page.read_text()))
    assert {picture.name for picture in tmp_path.glob("*.png")} == shown != set()


@pytest.mark.parametrize(
    "text",
    [
        "```python\nprint(1)\n```\n\n```text\n2\n```\n",
        "```python\nprint(1)\n```\n",
        "```console\n$ echo 1\n1\n$ echo 1\n2\n```\n",
        "```console\n$ exit 1\n```\n",
    ],
)
def test_a_page_that_shows_other_output_fails(text, tmp_path):
    (tmp_path / "page.md").write_text(text)
    with pytest.raises(AssertionError):
        follow(tmp_path / "page.md", tmp_path)


def defined_in(file):
    """Return a module's own names, with those of its classes' methods and attributes as Class.name."""

    def names(nodes):
        for node in nodes:
            if isinstance(node, ast.FunctionDef | ast.ClassDef):
                yield node.name
            elif isinstance(node, ast.Assign | ast.AnnAssign):
                stored = (part for part in ast.walk(node) if isinstance(getattr(part, "ctx", None), ast.Store))
                yield from (getattr(part, "id", None) or getattr(part, "attr", None) for part in stored)

    body = ast.parse(file.read_bytes()).body
    found = set(names(body))
    for owner in (node for node in body if isinstance(node, ast.ClassDef)):
        in_constructor = [line for node in owner.body if getattr(node, "name", "") == "__init__" for line in node.body]
        found |= {f"{owner.name}.{name}" for name in names(owner.body + in_constructor)}
    return found


def test_every_name_that_the_map_of_the_paper_cites_is_in_the_file_that_it_links_to():
    page = (ROOT / "docs/paper_to_code.md").read_text()
    files = dict(re.findall(r"^\[(\w+)\]: (\S+)$", page, flags=re.MULTILINE))
    defined = {key: defined_in(ROOT / "docs" / path) for key, path in files.items()}
    cited = re.findall(r"\[`([^`]+)`\]\[(\w+)\]", page)
    assert {key for _, key in cited} == set(files)
    assert [(name, key) for name, key in cited if name not in defined[key]] == []


def test_every_file_of_the_source_that_the_manual_names_exists():
    text = "".join(page.read_text(encoding="utf-8") for page in [ROOT / "README.md", *(ROOT / "docs").rglob("*.md")])
    named = set(re.findall(r"`((?:baselines|conf|core|data_prep|docs|experiments|riemeans|tests)/[\w/.]+)`", text))
    assert named
    assert [path for path in named if not (ROOT / path).exists()] == []


def test_the_citation_has_the_version_and_the_licence_of_the_package():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text())
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    assert (citation["version"], citation["license"]) == (project["version"], project["license"])
