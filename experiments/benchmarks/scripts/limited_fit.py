"""This script fits a memory map under a memory limit. It takes the file, K, the limit in bytes and a seed."""

import json
import sys

import numpy as np

from core import RiemannianKMeans
from experiments.benchmarks.shared.measuring import timed


def main(file: str, n_clusters: int, limit_bytes: int, seed: int) -> None:
    """Set the limit, which Python and its libraries count against too, and print the fit as JSON."""
    import resource  # Windows lacks it, and must still be able to import this module.

    rows = np.load(file, mmap_mode="r")
    resource.setrlimit(resource.RLIMIT_DATA, (limit_bytes, limit_bytes))
    model, seconds = timed(RiemannianKMeans(n_clusters, random_state=seed).fit, rows)
    centres = model.cluster_centers_.tolist()
    print(json.dumps({"cost": model.inertia_, "gap": model.gap_, "seconds": seconds, "centres": centres}))


if __name__ == "__main__":
    main(sys.argv[1], *map(int, sys.argv[2:]))
