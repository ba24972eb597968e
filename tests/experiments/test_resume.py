"""Real processes that are killed, fail, or share a folder."""

import json
import os
import signal
import sys
import time

import pytest
from pandas.testing import assert_frame_equal

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGINT])
def test_a_run_stopped_half_way_resumes_to_the_same_table(lab, uninterrupted, stop):
    lab.write("trouble", "3 hang")
    process = lab.start("+exp=toy")
    while lab.calls < 3:
        assert process.poll() is None, process.stdout.read()
        time.sleep(0.05)
    os.kill(process.pid, stop)
    printed = process.communicate(timeout=60)[0]  # Returns only once the worker has gone too.
    assert stop == signal.SIGKILL or (process.returncode, "the same command runs the rest" in printed) == (130, True)
    assert "4 trials to run, 4 already stored" in lab.run("+exp=toy")
    assert lab.calls == 5
    assert_frame_equal(lab.table(), uninterrupted.table())


def test_what_is_and_is_not_run_again(lab, command, uninterrupted):
    command("+exp=toy")
    lab.write(
        "own/exp/toy.yaml",
        (lab.folder / "own/exp/toy.yaml")
        .read_text()
        .replace("y: cost", "y: nmi")
        .replace("toy, kmeans1", "kmeans1, toy"),
    )
    lab.edit("own/toy_rule.py", "OFFSET = 0  # A comment is no change.")
    damaged = next(lab.folder.glob("results/.cache/trials/*/*.json"))
    damaged.write_text(damaged.read_text()[:50])
    assert "1 trials to run, 7 already stored" in command("+exp=toy")
    by_trial = [table.sort_values("trial", ignore_index=True) for table in (lab.table(), uninterrupted.table())]
    assert_frame_equal(*by_trial, check_like=True)

    lab.edit("own/toy_rule.py", "OFFSET = 1")  # A module that the solver imports.
    assert "4 trials to run, 4 already stored" in command("+exp=toy")
    assert set(lab.table()["cost"]) != set(uninterrupted.table()["cost"])
    assert "8 trials to run" in command("+exp=toy", "force=true")


@pytest.mark.parametrize(
    ("trouble", "message"),
    [("raise", "RuntimeError: cannot open secret.txt (toy_solver.py, line 17)"), ("die", "exit code 7")],
)
def test_an_error_is_a_row_and_is_tried_again(lab, uninterrupted, trouble, message):
    lab.write("trouble", f"2 {trouble}")
    printed = lab.run("+exp=toy", code=1)
    failed = lab.table().query("status == 'error'")
    assert (len(lab.table()), len(failed)) == (8, 1)
    assert message in failed["message"].item()
    assert "1 of 8 trials did not finish" in printed
    assert message in printed
    if trouble == "raise":
        assert 'File "toy_solver.py"' in (lab.folder / "results/toy/failures.txt").read_text()
    assert "1 trials to run" in lab.run("+exp=toy")
    assert_frame_equal(lab.table(), uninterrupted.table())
    assert not (lab.folder / "results/toy/failures.txt").exists()


def test_overrunning_and_diverging_trials_are_rows_but_no_errors(lab):
    lab.write("trouble", "1 hang")
    printed = lab.run(
        "+exp=toy", "solver=[toy,nmf]", "solver.nmf.step=1e300", "time_limit=5", "repeats=2", "reference=true"
    )
    assert lab.table()["status"].tolist() == ["max_time", "diverged", "stationary", "diverged"]
    assert "3 of 4 trials did not finish" in printed


@pytest.mark.skipif(sys.platform != "linux", reason="limits another process's file size")
def test_a_write_that_fails_part_way_loses_only_the_trial_in_flight(lab, uninterrupted):
    lab.write("trouble", "3 fill")
    printed = lab.run("+exp=toy", code=1)
    assert "Cannot write under" in printed
    assert "Traceback" not in printed
    assert "4 trials to run, 4 already stored" in lab.run("+exp=toy")
    assert_frame_equal(lab.table(), uninterrupted.table())


def test_two_runs_at_once_in_one_folder_lose_nothing(lab, uninterrupted):
    processes = [lab.start("+exp=toy"), lab.start("+exp=toy"), lab.start("+exp=toy", "repeats=6")]
    printed = [process.communicate(timeout=300)[0] for process in processes]
    assert [process.returncode for process in processes] == [0, 0, 0], printed
    assert_frame_equal(lab.table(), uninterrupted.table())
    assert_frame_equal(lab.table("results/toy/runs/repeats=6*/trials.csv").head(8), uninterrupted.table())
    assert len([json.loads(file.read_text()) for file in lab.folder.glob("results/.cache/trials/*/*")]) == 12
