"""The build of the site is strict. `make docs` shows that the real site passes it."""

import shutil
import subprocess
import sys

import pytest

import core
import riemeans
from docs.build import Page, faults
from riemeans.cli.options import make_parser
from tests.helpers import ROOT


@pytest.mark.parametrize(
    ("markup", "fault"),
    [
        ('<a href="other.html#here"></a><a href="#"></a><a href="https://example.org"></a>', None),
        ('<a href="absent.html"></a>', "does not exist"),
        ('<img src="absent.png">', "does not exist"),
        ('<a href="other.html#there"></a>', "no such anchor"),
        ('<script src="https://example.org/a.js"></script>', "from the network"),
        ('<link rel="stylesheet" href="//example.org/a.css">', "from the network"),
    ],
)
def test_a_fault_in_the_built_pages_is_found(markup, fault, tmp_path):
    (tmp_path / "index.html").write_text(markup)
    (tmp_path / "other.html").write_text('<p id="here"></p>')
    assert [fault in found for found in faults(tmp_path)] == ([True] if fault else [])


@pytest.fixture(scope="module")
def damaged(tmp_path_factory):
    """Build the site from a copy of the checkout in which one page has mistakes."""
    pytest.importorskip("myst_parser", reason="needs the docs extra")
    copy = tmp_path_factory.mktemp("site") / "checkout"
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "__pycache__", "build", "runs"))
    with (copy / "docs/method.md").open("a") as page:
        page.write("\n[One](absent.md), [two](library.md#no-such-heading), $\\nocommand{x}$ and $x^2$.\n")
    done = subprocess.run([sys.executable, copy / "docs/build.py"], capture_output=True, text=True)
    return done, copy / "build/site"


@pytest.mark.slow
def test_a_broken_link_anchor_or_formula_fails_the_build(damaged):
    done, _ = damaged
    assert done.returncode == 1
    for mistake in ("absent", "no-such-heading", "nocommand"):
        assert mistake in done.stderr


@pytest.mark.slow
def test_the_site_has_formulas_and_every_public_name_and_option(damaged):
    _, site = damaged
    method = (site / "docs/method.html").read_text()
    assert "<msup>" in method
    assert method.count("&#x02016;") == method.count('stretchy="false" lspace="0" rspace="0">&#x02016;') > 0
    anchors = Page(site / "docs/reference.html").anchors
    assert {f"riemeans.{name}" for name in {*riemeans.__all__, *core.__all__}} <= anchors
    assert {f"riemeans.RiemannianKMeans.{name}" for name in ("fit", "predict", "transform")} <= anchors
    options = (site / "docs/options.html").read_text()
    assert all(option in options for action in make_parser()._actions for option in action.option_strings)
