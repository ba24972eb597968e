"""The pages of runs, and the command that lists and compares them."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest

from experiments import redraw, stored
from experiments.reporting.overview import remarks
from experiments.reporting.pages import write_page
from experiments.storing.tables import read_run
from tests.helpers import ROOT

HOSTILE = "<img src=x onerror=document.body.remove()>&</pre>"
PROBE = """<script>addEventListener("load", () => {
  const table = document.querySelector("table"), buttons = [...table.querySelectorAll("th button")];
  const place = buttons.findIndex(button => button.textContent === "cost"), found = {orders: []};
  for (const turn of [1, 2]) {
    buttons[place].click();
    found.orders.push([...table.tBodies[0].rows].map(row => +row.cells[place].textContent));
  }
  found.widths = [...document.images].map(image => image.naturalWidth);
  found.text = document.body.textContent;
  found.links = [...document.links].map(link => link.getAttribute("href"));
  found.overflow = document.documentElement.scrollWidth - innerWidth;
  document.title = JSON.stringify(found);
});</script>"""


@pytest.fixture
def hostile_run(lab):
    lab.write("own/shout.py", f"def shout(X, n_clusters):\n    raise ValueError({HOSTILE!r})")
    lab.write("own/solver/shout.yaml", "shout: {_target_: shout.shout}")
    grid = "+exp.parts.main.grid={data.n:[9,100,20]}"
    lab.run("+exp=toy", "solver=[kmeans1,shout]", "repeats=1", grid, f"exp.description='{HOSTILE}'", code=1)
    return next(lab.folder.glob("results/toy/runs/*/report.html"))


@pytest.mark.slow
def test_a_run_writes_a_page_in_which_text_stays_text(hostile_run):
    page = hostile_run.read_text()
    assert "<img src=x" not in page
    assert page.count(html.escape(HOSTILE)) >= 3
    assert all((hostile_run.parent / name).is_file() for name in re.findall(r'href="([^"]+)"', page))


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("chromium"), reason="Chromium is not installed")
def test_in_a_browser_the_table_sorts_and_the_page_needs_no_other_file(hostile_run, tmp_path):
    (alone := tmp_path / "alone.html").write_text(hostile_run.read_text() + PROBE)
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update"
    flags += f" disable-sync window-size=500,800 user-data-dir={tmp_path / 'profile'} dump-dom"
    flags += " no-sandbox" * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command = ["chromium", *(f"--{flag}" for flag in flags.split()), "--host-resolver-rules=MAP * ~NOTFOUND"]
    shown = subprocess.run([*command, alone.as_uri()], capture_output=True, text=True, timeout=120, check=True).stdout
    found = json.loads(html.unescape(re.search(r"<title>(.*?)</title>", shown, re.DOTALL)[1]))
    rising, falling = ([cost for cost in order if cost] for order in found["orders"])
    assert (len(rising), rising) == (3, sorted(rising))
    assert falling == rising[::-1]
    assert len(found["widths"]) == 1
    assert found["widths"][0] > 500
    assert HOSTILE in found["text"]
    assert "./trials.csv" in found["links"]
    assert found["overflow"] <= 0


def test_the_index_follows_the_paper_and_links_each_page(tmp_path):
    for name in ("frontier", "warm_start", "scaling", "iamanpg"):
        shutil.copytree(ROOT / "results" / name, tmp_path / "results" / name, ignore=shutil.ignore_patterns("*.html"))
    assert redraw.main(["--out", str(tmp_path), "--index-only"]) == 0
    links = re.findall(r'href="([^"]+report.html)">([^<]+)', (tmp_path / "results/index.html").read_text())
    assert [text.partition(":")[0] for _, text in links] == [
        "Figure 13",
        "Figure 16",
        "The appendix on tuning",
        "frontier",
    ]
    assert all((tmp_path / "results" / path).is_file() for path, _ in links)
    assert "95% interval" in (tmp_path / "results/scaling/report.html").read_text()


def test_stored_runs_are_listed_and_compared(lab, command, capsys):
    assert stored.main(["list"]) == 1
    command("+exp=toy")
    command("+exp=toy", "data.gamma=0.1", "solver=[kmeans1,kmeans10]")
    lab.write("results/broken/trials.csv", "trial")
    assert stored.main(["list"]) == 0
    listed = capsys.readouterr().out
    assert re.search(
        r"Cannot read the run in .*broken.*\n.*toy +\(8 trials.*\n.*\n.*\n.*toy/runs/.*\n.*data.gamma=0.1", listed
    )

    assert stored.main(["compare", "results/toy", str(next(lab.folder.glob("results/toy/runs/*/trials.csv")))]) == 0
    compared = capsys.readouterr().out
    assert "data.gamma: 1.2 → 0.1" in compared
    assert re.search(r"solver.* cost A +cost B", compared)
    assert {"toy", "kmeans1", "kmeans10"} <= {line.split()[0] for line in compared.splitlines() if line}
    assert stored.main(["compare", "results/toy", "results/broken"]) == 1


def test_a_run_of_the_first_release_gets_a_page(tmp_path):
    shutil.copytree(ROOT / "tests/experiments/format_1", tmp_path / "run")
    assert redraw.main([str(tmp_path / "run")]) == 0
    assert "data:image/png" in (tmp_path / "run/report.html").read_text()


@pytest.mark.parametrize(
    "text", [r"\<b>", "a | b", "*a* _b_ c_d", "[a](b) ![c](d)", "&amp;", "# a", "> a", "- a", "```", "~~~", HOSTILE]
)
def test_a_description_and_a_cell_stay_text(tmp_path, text):
    run = read_run(ROOT / "tests/experiments/format_2")
    run.config["exp"] |= {"description": text, "columns": {"mine": text}}
    run.provenance["command"] = f"{text}\n{text}"
    page, escaped = write_page(run, tmp_path, tmp_path / "none").read_text(), html.escape(text)
    assert f"<p>{escaped}</p>" in page
    assert f"<td>{escaped}</td>" in page
    assert f"<pre><code>{escaped}\n{escaped}\n</code></pre>" in page


def test_the_remarks_tell_broken_trials_from_capped_ones():
    run = read_run(ROOT / "tests/experiments/format_1")
    run.tables["trials"] = run.tables["trials"].assign(solver=list("aabb"), status=["max_iter", "", "degenerate", ""])
    capped, broken = remarks(run)
    assert re.fullmatch("Capped.*: a in 1 of 2 trials.", capped)
    assert re.fullmatch("Ended infeasible or degenerate.*: b in 1 of 2 trials.", broken)
