"""The representations, from their definitions. Reads a JSON file, and prints the rows of `new`."""

import itertools
import json
import sys

import numpy as np

with open(sys.argv[1], encoding="utf8") as file:
    given = json.load(file)
train, new = (np.array(given[name], float) for name in ("train", "new"))


def bridged(x):
    places = np.arange(x.shape[1])
    return np.array([np.interp(places, places[~np.isnan(r)], r[~np.isnan(r)]) for r in x])


def ranks():
    known = (~np.isnan(train)).sum(0)
    below = (train < new[:, None]).sum(1) + (train == new[:, None]).sum(1) / 2
    return np.where(np.isnan(new), 0.5, below / known)


def logs():
    floors = np.where(new > 0, new, np.inf).min(1, keepdims=True) / 2
    values = np.log(np.maximum(new, floors))
    return values - np.nanmean(values, 1, keepdims=True)


def slopes():
    x, window = bridged(new), given["window"]
    x = (x - x.mean(1, keepdims=True)) / x.std(1, keepdims=True)
    out = np.empty_like(x)
    for t in range(x.shape[1]):
        start = np.clip(t - window // 2, 0, x.shape[1] - window)
        bend, slope, _ = np.polyfit(np.arange(window) + start - t, x[:, start : start + window].T, 2)
        out[:, t] = slope if given["order"] == 1 else 2 * bend
    return out


def shapes():
    x, bounds, features = bridged(new), iter(given["thresholds"]), []
    for s, scan in enumerate(given["scans"]):
        step = scan["dilation"]
        for p, heavy in enumerate(itertools.combinations(range(9), 3)):
            taps = np.zeros(8 * step + 1)
            taps[::step] = [2 if k in heavy else -1 for k in range(9)]
            signals = np.diff(x) if scan["ofDifferences"] else x
            mode = "valid" if (s + p) % 2 else "same"
            response = np.array([np.correlate(signal, taps, mode) for signal in signals])
            for _ in range(scan["perPattern"]):
                features.append((response > 3 * next(bounds) / given["factor"]).mean(1))
    return np.array(features).T


rows = {"ranks": ranks, "logs": logs, "slopes": slopes, "shapes": shapes}[given["name"]]()
print(json.dumps(rows.tolist()).replace("NaN", "null"))
