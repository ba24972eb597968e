"""Oracles and small problems that several test files use."""

import re
import signal
import threading
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.linalg import null_space

from core.relaxation.problem import make_problem
from core.relaxation.product import manifold
from core.relaxation.product.manifold import Pair
from core.relaxation.product.model import LocalModel
from core.relaxation.start import random_factor
from data_prep import himc
from data_prep.cytof import MARKERS
from data_prep.mixture import mixture

ROOT = Path(__file__).resolve().parents[1]


def taylor_order(error, steps=(1e-3, 3e-4, 1e-4)):
    """The exponent p of error(t) ~ t^p."""
    return np.polyfit(np.log(steps), np.log([abs(error(step)) for step in steps]), 1)[0]


def random_model(seed, n=14, d=3, n_clusters=2, rank=4, mu=0.3):
    """The product form at a generic interior point of a small random problem."""
    rng = np.random.default_rng(seed)
    problem = make_problem(rng.standard_normal((n, d)), n_clusters, rank, mu)
    model = LocalModel(problem, manifold.from_factor(random_factor(n, n_clusters, rank, rng)))
    return model.moved(model.factor.min() / 2 * manifold.random_tangent(model.point, rng))


def flatten(pair):
    return np.r_[pair.v.ravel(), pair.q.ravel()]


def unflatten(vector, point):
    return Pair(vector[: point.v.size].reshape(point.v.shape), vector[point.v.size :].reshape(point.q.shape))


def dense_hessian(model):
    """An orthonormal tangent basis, from the constraints' Jacobian, and the Hessian in it."""
    v, q = model.point

    def constraints(vector):
        change = unflatten(vector, model.point)
        return np.r_[change.v.sum(axis=0), np.vdot(v, change.v), (change.q @ q.T + q @ change.q.T).ravel()]

    basis = null_space(np.column_stack([constraints(unit) for unit in np.eye(v.size + q.size)]))
    images = np.column_stack([flatten(model.hessian(unflatten(column, model.point))) for column in basis.T])
    return basis, basis.T @ images


def direct_cost(X, labels):
    """In extended precision."""
    rows = [np.asarray(X, dtype=np.longdouble)[labels == label] for label in np.unique(labels)]
    return float(sum(np.square((part - part[0]) - (part - part[0]).mean(axis=0)).sum() for part in rows))


def same_partition(left, right):
    return len(set(zip(left, right, strict=True))) == len(set(left)) == len(set(right))


def made_up_cells(n=1100):
    """A table with the columns of Levine_32dim and invented raw counts. Some cells are ungated or of another person."""
    rng = np.random.default_rng(0)
    gates = np.resize([2, 7, 8, 9], n).astype(float)
    gates[:40], gates[40:80] = np.nan, 3
    levels = 3 * rng.random((10, len(MARKERS)))[np.nan_to_num(gates).astype(int)]
    cells = pd.DataFrame(5 * np.sinh(levels + 0.4 * rng.standard_normal(levels.shape)), columns=MARKERS)
    return cells.assign(label=gates, individual=1 + (np.arange(n) % 7 == 0))


def write_plugin_example(folder):
    """Write the files that docs/extending.md shows, and return the arguments of its command."""
    manual = (ROOT / "docs/extending.md").read_text()
    for name, content in re.findall(r"^`(mine/\S+)`:\n\n```\w+\n(.*?)```", manual, flags=re.DOTALL | re.MULTILINE):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(content)
    return re.search(r"python -m experiments\.run (--config-dir mine .*)", manual)[1].split()


def write_made_up_himc():
    """Into the test's own cache, where the experiments look."""
    cells = mixture(n=1800, d=5)
    np.savez(
        himc.cached_file(), X=np.exp(cells.features), y=cells.labels, classes=["NK", "CD4-CM", "CD8-CM", "B-naive"]
    )


def with_ctrl_c(method):
    """The method, with Ctrl-C pressed as soon as the main thread calls it."""

    def interrupted(*arguments):
        if threading.current_thread() is threading.main_thread():
            signal.raise_signal(signal.SIGINT)
        method(*arguments)

    return interrupted
