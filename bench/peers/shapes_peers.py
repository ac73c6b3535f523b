"""MiniRocket's transform: aeon's, and one in plain NumPy for machines that lack it."""

import itertools
import os
from typing import Any

import numpy as np

held: dict[str, Any] = {}


def fit_minirocket(x: np.ndarray, features: int) -> float:
    from aeon.transformations.collection.convolution_based import MiniRocket

    held["x"] = x[:, None, :].astype(np.float32)
    held["model"] = MiniRocket(features, n_jobs=os.cpu_count(), random_state=0).fit(held["x"])
    return 0


def minirocket() -> float:
    """Returns how many features it made."""
    return held["model"].transform(held["x"]).shape[1]


def in_numpy(x: np.ndarray, scans: list[dict[str, Any]], thresholds: np.ndarray) -> float:
    """The same work as ours, in floats, on blocks of rows that stay in the cache."""
    out = np.empty((len(x), len(thresholds)), np.float32)
    bounds = thresholds.astype(np.float32)
    for top in range(0, len(x), 32):
        rows, feature = x[top : top + 32].astype(np.float32), 0
        for s, scan in enumerate(scans):
            signal, step = np.diff(rows) if scan["ofDifferences"] else rows, scan["dilation"]
            padded = np.pad(signal, ((0, 0), (4 * step, 4 * step)))
            taps = [padded[:, k * step : k * step + signal.shape[1]] for k in range(9)]
            base = sum(taps) / 3
            for p, (a, b, c) in enumerate(itertools.combinations(range(9), 3)):
                response = taps[a] + taps[b] + taps[c] - base
                counted = response[:, 4 * step : -4 * step] if (s + p) % 2 else response
                for _ in range(scan["perPattern"]):
                    out[top : top + 32, feature] = np.count_nonzero(counted > bounds[feature], axis=1)
                    feature += 1
    return out.shape[1]
