from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.datasets import make_blobs
from sklearn.metrics import silhouette_samples

MARKUP = ["<script>alert(1)</script>", '<img src=x onerror="f()">', "<b>bold</b> & $\\frac$", "</td><i>"]


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.attributes, self.text = [], [], ""
        self.feed(Path(path).read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes += attributes

    def handle_data(self, data):
        self.text += data


@pytest.mark.parametrize("task", [["-k", 2], ["--labels", 3]])
def test_markup_from_the_file_is_shown_as_text(run, task):
    columns = {MARKUP[0]: [0.5, 1.5, 90.5, 91.5], MARKUP[1]: [1.5, 0.5, 7.5, 8.5], "name": np.repeat(MARKUP[2:], 2)}
    pd.DataFrame(columns).to_csv("<u>.csv", index=False)
    run("<u>.csv", *task, "--report", "page.html")
    page = Page("page.html")
    assert all(text in page.text for text in [*MARKUP, "<u>.csv"])
    assert not {"script", "b", "i", "u", "link", "a"} & set(page.tags)
    assert [value[:22] for name, value in page.attributes if name == "src"] == ["data:image/png;base64,"]


def test_it_says_what_sets_each_cluster_apart(run):
    Path("people.csv").write_text("name,age,pay\nAl,20,7\nBo,21,7\nEd,,7\nCy,60,7\nDi,63,7\nFy,25,7\nGu,69,7\n")
    run("people.csv", "-k", 2, "--drop-missing", "--standardize", "--report", "page.html")
    text = Page("page.html").text.replace("\u00a0", " ").replace("\n", ", ")
    assert "low age (22 against 43)row 2 (Bo), row 1 (Al), row 6 (Fy)" in text
    assert "high age (64 against 43)row 5 (Di), row 4 (Cy), row 7 (Gu)" in text
    assert "No way to split these rows into 2 clusters costs less" in text
    assert "Left out 1 of 7 rows" in text


@pytest.mark.parametrize("rows", [[[1.5]], [[1.5, 2.5, 3.5]] * 3, [[0.5], [1.5], [9.5]], [[1, 2, 4], [7, 5, 3.5]]])
def test_degenerate_tables_have_a_report(run, rows):
    np.save("rows.npy", rows)
    run("rows.npy", "-k", min(2, len(rows)), "--report", "page.html")
    assert Page("page.html").tags.count("img") == 1


def test_warnings_come_first_and_take_the_green_away(run):
    run(Path(__file__).parent / "cases/two-big-columns.csv", "-k", 3, "--report", "page.html")
    page = Page("page.html")
    assert page.text.index("Warning: columns") < page.text.index("Proof: this clustering is optimal")
    assert ("class", "verdict") in page.attributes and ("class", "verdict proved") not in page.attributes


def test_the_figures_of_quality_and_the_heat_map(run):
    X, truth = make_blobs(90, 12, centers=3, random_state=0)
    pd.DataFrame(X).add_prefix("x").assign(kind=np.array(MARKUP)[truth]).to_csv("rows.csv", index=False)
    run("rows.csv", "-k", 3, "--classes", "kind", "--report", "page.html")
    page, first = Page("page.html"), truth == truth[0]
    spread, own = np.sqrt(X[first].var(axis=0).sum()), silhouette_samples(X, truth)
    assert f"030\u00a0(33%){spread:.4g}{own[first].mean():.2f}1.00" in page.text
    assert f"The mean silhouette is {own.mean():.2f}" in page.text and "100.0% of the rows are of" in page.text
    assert ("alt", "A heat map of the centres") in page.attributes and "script" not in page.tags


def test_thirty_clusters_are_numbered_on_the_plot(run):
    np.save("rows.npy", np.random.default_rng(0).random((200, 2)) / 100)
    run("rows.npy", "-k", 30, "--effort", 0, "--plot", "plot.svg")
    assert all(f"<!-- {number} -->" in Path("plot.svg").read_text() for number in range(30))
