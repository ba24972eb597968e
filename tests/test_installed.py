"""The package as a user installs it: in a new environment, outside the checkout, in a read-only folder."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import numba
import pytest
from numba.core.caching import UserWideCacheLocator

from tests.helpers import ROOT, write_plugin_example

pytestmark = pytest.mark.installed


def run(*command, cwd, env=None):
    done = subprocess.run(
        [str(word) for word in command], cwd=cwd, env=env, capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The working tree's files, committed to a repository of their own."""
    folder = tmp_path_factory.mktemp("repository")
    for name in run("git", "ls-files", "-co", "--exclude-standard", ":!results", ":!figures", cwd=ROOT).splitlines():
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    run("git", "init", "-q", cwd=folder)
    run("git", "add", ".", cwd=folder)
    run("git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", "commit", "-qm", "Test", cwd=folder)
    return folder


def new_environment(folder):
    """It borrows the dependencies that are installed here, so that no test needs the network.

    A path listed in a .pth file has its own .pth files ignored, so the editable checkout stays out of sight.
    """
    venv.create(folder)
    packages = Path(sysconfig.get_path("purelib", vars={"base": folder}))
    (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    return folder / "bin", packages


def files_in(folder):
    return {file.relative_to(folder) for file in folder.rglob("*") if file.is_file()}


def make_read_only(packages):
    """Permissions do not bind root, so a file also takes the place of each cache folder."""
    for folder in [path.parent for path in packages.rglob("__init__.py")]:
        shutil.rmtree(folder / "__pycache__", ignore_errors=True)
        (folder / "__pycache__").touch()
    run("chmod", "-R", "a-w", packages, cwd=packages)


def lend_kernels(packages, cache):
    """Copy the kernels that the checkout has compiled. Their names are digests of their code, so none is stale."""
    folder_name = UserWideCacheLocator.get_suitable_cache_subpath
    for module in packages.rglob("__init__.py"):
        ours = ROOT / module.relative_to(packages)
        named = numba.config.CACHE_DIR
        source = Path(named, folder_name(ours)) if named else ours.with_name("__pycache__")
        target = cache / "numba" / folder_name(module)
        for kernel in source.glob("*.kernel"):
            target.mkdir(parents=True, exist_ok=True)
            shutil.copy(kernel, target)


@pytest.mark.parametrize("source", ["wheel", pytest.param("git", marks=pytest.mark.slow)])
def test_everything_works_outside_the_checkout(repository, tmp_path, source):
    """The wheel borrows the checkout's kernels. The install from git compiles those of its first fit."""
    scripts, packages = new_environment(tmp_path / "environment")
    work = tmp_path / "work"
    work.mkdir()
    requirement = f"git+{repository.as_uri()}"
    if source == "wheel":
        run(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, repository, cwd=work)
        (requirement,) = tmp_path.glob("*.whl")
    offline = ["--no-index", "--no-build-isolation", "--ignore-installed", "--no-deps"]
    run(scripts / "python", "-m", "pip", "install", *offline, requirement, cwd=work)
    for package in (module.parent.name for module in repository.glob("*/__init__.py")):
        assert files_in(repository / package) <= files_in(packages / package)
    make_read_only(packages)
    before = sorted(packages.rglob("*"))
    cache = tmp_path / "cache"
    env = {key: value for key, value in os.environ.items() if key not in ("PYTHONPATH", "NUMBA_CACHE_DIR")}
    env["XDG_CACHE_HOME"] = str(cache)
    if source == "wheel":
        lend_kernels(packages, cache)

    assert run(scripts / "python", "-c", "import core; print(core.__file__)", cwd=work, env=env).startswith(
        str(packages)
    )
    (work / "points.csv").write_text("x,y\n0,0.5\n0,1.5\n9,0.5\n9,1.5\n")
    assert json.loads(run(scripts / "riemeans", "points.csv", "-k", "2", "--json", cwd=work, env=env))["optimal"]
    assert run(scripts / "python", "-m", "riemeans", "--version", cwd=work, env=env).startswith("riemeans ")
    run(scripts / "python", "-c", "from riemeans import RiemannianKMeans, certify, solve", cwd=work, env=env)
    if source == "git":
        assert list(cache.rglob("*.kernel"))
        lend_kernels(packages, cache)
    assert "letter" in run(scripts / "python", "-m", "data_prep.fetch", "--help", cwd=work, env=env)
    experiment = [scripts / "python", "-m", "experiments.run"]
    run(*experiment, "+exp=nlr_vs_newton", "budget=smoke", "out=.", cwd=work, env=env)
    assert (work / "figures/nlr_vs_newton.pdf").exists()
    assert "ward" in run(*experiment, *write_plugin_example(work), cwd=work, env=env)

    commit = json.loads((work / "results/nlr_vs_newton/provenance.json").read_text())["environments"][0]["commit"]
    assert commit == (run("git", "rev-parse", "HEAD", cwd=repository).strip() if source == "git" else None)
    assert sorted(packages.rglob("*")) == before
    run("chmod", "-R", "u+w", packages, cwd=work)
