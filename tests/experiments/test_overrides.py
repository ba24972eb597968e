"""Every override takes effect, or is refused with the reason."""

import pytest
from omegaconf import OmegaConf

from experiments import run
from experiments.planning import config_files, launchers
from experiments.planning.command_line import parse, pinned_keys
from experiments.planning.config_files import load_config
from experiments.planning.overrides import check
from experiments.planning.parts import parts_of
from tests.experiments.conftest import EXPERIMENT

OWN = "results/toy/runs/*/trials.csv"
VALUES = {"rank": 17, "mu": 0.37, "init": "spectral", "n_clusters": 7, "repeats": 11, "data.n": 77, "data.gamma": 0.37}


def calls(arguments):
    """All that each trial would be given, short of drawing its data."""
    found = []
    for part in parts_of(load_config(arguments), pinned_keys(parse(arguments))):
        for point in part.points():
            settings = part.settings_at(point)
            shared = {key: settings[key] for key in ("data", "n_clusters", "repeats")}
            found += [
                shared | {"part": part.name, "name": name, "solver": settings["solver"][name]} for name in part.solvers
            ]
    return found


@pytest.mark.slow
@pytest.mark.parametrize("name", config_files.experiments())
def test_in_every_experiment_an_override_changes_a_trial_or_is_refused(name):
    usual = calls([f"+exp={name}"])
    for key, value in VALUES.items():
        arguments = [f"+exp={name}", f"{key}={value}"]
        try:
            notes = check(parse(arguments), None, multirun=False).notes
        except ValueError as error:
            assert f"{key} would have no effect" in str(error) or f"There is no key {key!r}" in str(error)
            assert "no key" in str(error) or calls(arguments) == usual
            continue
        changed = calls(arguments)
        places = [key, f"solver.{key}"]
        has_it = [any(OmegaConf.select(OmegaConf.create(call), place) == value for place in places) for call in changed]
        assert any(has_it), key
        assert all(has_it) or f"{key} changes only some trials" in " ".join(notes), key


@pytest.mark.slow
@pytest.mark.parametrize("name", config_files.experiments())
def test_in_every_experiment_a_chosen_solver_runs_in_every_part(lab, name):
    arguments = [f"+exp={name}", "solver=[toy,kmeans1]"]
    config = load_config(arguments, str(lab.folder / "own"))
    parts = parts_of(config, pinned_keys(parse(arguments)))
    assert [part.name for part in parts if "toy" in part.solvers] == list(config.exp.parts)
    assert {solver for part in parts for solver in part.solvers} == {"toy", "kmeans1"}


@pytest.mark.slow
def test_settings_for_a_solver_that_was_left_out_are_neither_run_nor_stored(lab, command):
    command("+exp=nlr_vs_newton", "solver=[kmeans1]", "budget=smoke", "repeats=1", "threads=1", "exp.timing=false")
    (config,) = lab.folder.glob("results/nlr_vs_newton/runs/*/config.yaml")
    assert list(OmegaConf.load(config).solver) == ["kmeans1"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("+exp=cytof muu=1,2", "Did you mean mu. Valid: exp, .*rank"),
        ("+exp=scaling data.gama=1", "Valid: data.n, data.n_clusters, data.d, data.gamma"),
        ("+exp=scaling +repeat=1", "Did you mean repeats"),
        ("+exp=scaling +exp.colour=1", "no key 'exp.colour'"),
        ("+exp=scaling mu=1,2 hydra/launcher=joblib", "must not share cores"),
        ("+exp=cytof,speed hydra/launcher=submitit_local", "speed measures time"),
        ("+exp=scaling mu=1,2 hydra/launcher=submitit_slurm", "must not share cores"),
        ("+exp=misspecified_k solver=nlr rank=5,9", "rank would have no effect.*set solver.nlr.rank"),
        ("+exp=misspecified_k solver=nlr mu=0.1", "mu would have no effect: it does not reach nlr"),
        ("+exp=scaling mu=1 solver.product.mu=2 solver.simplex.mu=2", "mu would have no effect"),
        ("+exp=scaling solver.nlr.step=1", "nlr is not among the chosen solvers"),
        ("+exp=nlr_vs_newton solver=simplex solver.nlr.max_iter=1", "nlr is not among the solvers that run"),
        ("+exp=speed solver=sdp data.n=50", "data of their own: dense. Its keys are under exp.parts.PART.data"),
        ("+exp=speed solver=sdp data={n:50}", "data.n would have no effect"),
        ("+exp=carson exp.parts.rivals.solvers=[carsen]", "lists the solver 'carsen'"),
        ("+exp=scaling repeats=2,3", "same seeds again"),
        ("+exp=scaling out=a,b", "out cannot be swept"),
        ("+exp=scaling ~mu", "mu cannot be removed"),
        ("+exp=scaling force=no", "force must be true or false"),
        ("+exp=scaling hydra.sweep.dir=here", "Use out=DIR"),
        ("+exp=scaling +hydra.sweeper.params.mu='1,2'", "would be pooled"),
    ],
)
def test_refusals_before_any_job(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        check(parse(arguments.split()), None, multirun=True)


@pytest.mark.parametrize(
    ("arguments", "code", "wanted"),
    [
        ("", 2, "Choose an experiment"),
        ("+exp=cytoff", 2, "global_optimality"),
        ("+exp=toy hydra/launcher=slurm", 2, "only with -m"),
        ("+exp=toy data.gamma=1,2", 2, "Add -m"),
        ("+exp=toy +solver.toy.size=1", 2, "no setting 'size'. Valid: random_state, scale"),
        ("+exp=toy +solver.toy.n_clusters=2", 2, "Set the key n_clusters"),
        ("+exp=cytof", 3, "python -m data_prep.fetch"),
        ("+exp=convergence budget=smoke data.n=50", 3, "data.n reaches only the part 'cytof'"),
    ],
)
def test_the_command_explains_itself(command, arguments, code, wanted):
    assert wanted in command(*arguments.split(), code=code)


def test_help_lists_each_folder_apart_and_offers_no_measurement_as_a_solver(lab, command, capsys):
    lab.write("own/count.py", "from experiments import measurement\n\ncount = measurement(lambda: {})")
    lab.write("own/solver/count.yaml", "count: {_target_: count.count}")
    with pytest.raises(SystemExit, match="0"):
        run.main(["--config-dir", "own", "--help"])
    printed = capsys.readouterr().out
    lists = {heading: names for heading, _, names in (block.partition("=NAME:\n") for block in printed.split("\n\n"))}
    assert "nlr_vs_newton      Newton against NLR" in lists["The paper, +exp"]
    assert "nlr," in lists["The paper, solver"]
    assert ("frontier" in lists["The paper, +exp"], "frontier" in lists["Our benchmarks, +exp"]) == (False, True)
    assert ("faiss" in lists["Our benchmarks, solver"], "read_pandas" in printed) == (True, False)
    assert lists["Your own, solver"].split() == ["toy"]
    assert "part=NAME" in printed


def test_a_folder_of_ones_own_adds_to_the_benchmarks(lab, command):
    printed = command("--dry-run", "+exp=known_optima", "solver=[toy,estimator_quick,nlr]", "budget=smoke")
    assert all(f" {name} " in printed for name in ("toy", "estimator_quick", "nlr"))


def test_out_in_an_experiments_file_is_honoured(lab, command):
    lab.write("own/exp/toy.yaml", f"{EXPERIMENT}out: elsewhere\n")
    command("+exp=toy")
    assert lab.table("elsewhere/results/toy/trials.csv")["cost"].notna().tolist() == [True] * 8
    assert not (lab.folder / "results").exists()
    assert "write to different folders" in command("-m", "+exp=toy,kernel", code=2)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"{EXPERIMENT}hydra: {{run: {{dir: here}}}}", "hydra.run.dir cannot be set"),
        (EXPERIMENT.replace("{main: {}}", "{main: {set: {out: here}}}"), "cannot set out"),
    ],
    ids=["hydra", "part"],
)
def test_a_folder_that_cannot_be_honoured_is_refused_before_any_trial(lab, command, text, cause):
    lab.write("own/exp/toy.yaml", text)
    assert cause in command("+exp=toy", code=2)
    assert lab.calls == 0


@pytest.mark.parametrize(
    ("arguments", "note"),
    [
        ("+exp=imbalance solver=[simplex,nlr] rank=9", "it does not reach nlr. For that, set solver.nlr.rank"),
        ("+exp=misspecified_k solver=simplex,nlr rank=5,9", "rank changes only some trials"),
        ("+exp=convergence data.n=50", "data of their own: threshold, overlapping"),
        ("+exp=carson solver=carson", "are left out: himc_reference, reference"),
    ],
)
def test_an_override_that_reaches_only_some_trials_says_so(arguments, note):
    assert note in " ".join(check(parse(arguments.split()), None, multirun=True).notes)


def test_a_parts_own_data_can_be_set_against_its_grid_and_the_budget():
    sizes = {
        call["data"]["n"]
        for call in calls(["+exp=speed", "budget=smoke", "exp.parts.iterations.data.n=333"])
        if call["part"] == "iterations"
    }
    assert sizes == {333}


def test_a_given_random_state_and_data_seed_hold(lab, command):
    printed = command("+exp=toy", "repeats=5", "repeats=2", "+solver.toy.random_state=7", "+data.seed=3")
    assert "repeats=2 takes the place of repeats=5" in printed
    assert (lab.folder / "calls").read_text().split() == ["7", "7"]
    assert lab.table(OWN)["data_digest"].nunique() == 1


def test_the_slurm_config_takes_whole_nodes_so_it_may_time():
    launcher = check(parse(["+exp=scaling", "hydra/launcher=slurm", "mu=1,2"]), None, multirun=True).launcher
    assert launcher["_target_"].endswith("SlurmLauncher")
    assert launcher["additional_parameters"]["exclusive"]
    assert launchers.without_unset_flags(launcher) == []
