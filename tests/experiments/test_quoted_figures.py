"""The figures that the README and the page on performance quote are those of the stored results."""

import re
import shutil

import pandas as pd
import pytest

from docs.measured import BLOCK, PAGES, with_figures
from docs.measured.formats import fill, table
from tests.helpers import ROOT


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_page_has_the_figures_of_the_stored_results(page):
    text = page.read_text(encoding="utf-8")
    assert len(BLOCK.findall(text)) == text.count("<!-- measured") > 0
    assert text == with_figures(page), "Run `python -m docs.measured`."


def test_both_pages_follow_a_changed_result(tmp_path):
    results = tmp_path / "results"
    shutil.copytree(ROOT / "results", results, ignore=shutil.ignore_patterns(".*", "runs", "traces.csv"))
    summary = pd.read_csv(results / "frontier/summary.csv")
    summary.assign(cost_ratio=1.07).to_csv(results / "frontier/summary.csv", index=False)
    readme, performance = (with_figures(page, results) for page in PAGES)
    assert "the time, cost +7.00% |" in readme
    assert "| +7.00% |" in performance


@pytest.mark.parametrize("heading", ["Does the paper hold?", "When time matters", "What to expect", "Limits"])
def test_the_readme_has_no_figure_that_is_written_by_hand(heading):
    section = (ROOT / "README.md").read_text(encoding="utf-8").split(f"## {heading}\n")[1].partition("\n## ")[0]
    assert (
        re.findall(r".{0,20}\d.{0,20}", re.sub(r"<img .*?>|Figure 3|`max_time=.*?`", "", BLOCK.sub("", section))) == []
    )


def test_a_missing_figure_leaves_its_cell_empty_and_is_an_error_in_a_sentence(capsys):
    rows = pd.DataFrame({"gap": [1e-10, 0.01234, None], "seconds": [1234.0, 0.000012, 3.0]}, index=["a", "b", "c"])
    lines = table(rows, {"Data": "{0}", "Gap": "{gap:gap}", "Time": "{seconds:s}", "Cost": "{cost}"}).splitlines()
    assert lines[0] == "| Data | Gap | Time |"
    assert lines[2:] == ["| a | proved | 1,200 s |", "| b | 1.2% | 0.000012 s |", "| c |  | 3 s |"]
    assert "Cost" in capsys.readouterr().err
    with pytest.raises(KeyError, match="lacks a figure"):
        fill("The gap is {gap:%}.", gap=rows["gap"]["c"])
