"""Folds, and probabilities for the peers that give only scores."""

from typing import Any

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import log_softmax, softmax
from sklearn.base import clone

Folds = list[tuple[np.ndarray, np.ndarray]]


def folds_of(y: np.ndarray, groups: np.ndarray) -> Folds:
    """Five stratified folds of whole groups. None holds out all of a class, on which scikit-learn fails."""
    _, firsts, group = np.unique(groups, return_index=True, return_inverse=True)
    fold = np.empty(len(firsts), int)
    fold[np.argsort(y[firsts], kind="stable")] = np.arange(len(firsts)) % 5
    fold = fold[group]
    for label in np.unique(y):
        if len(set(fold[y == label])) == 1:
            fold[np.isin(group, group[y == label])] = -1
    return [(np.flatnonzero(fold != k), np.flatnonzero(fold == k)) for k in range(5) if k in fold]


def by_class(scores: np.ndarray) -> np.ndarray:
    return np.column_stack([-scores, scores]) if scores.ndim == 1 else scores


def held_out_scores(
    model: Any, x: Any, y: np.ndarray, folds: Folds, is_kernel: bool = False
) -> tuple[np.ndarray, np.ndarray]:
    """Each fold's scores by a fit to the others, and their labels."""
    scores = []
    for train, test in folds:
        columns = x[:, train] if is_kernel else x
        scores.append(by_class(clone(model).fit(columns[train], y[train]).decision_function(columns[test])))
    return np.vstack(scores), np.concatenate([y[test] for _, test in folds])


def probabilities_of(scores: np.ndarray, held_out: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Temperature scaling. Each label is doubted a little, so that a perfect fold buys no certainty."""
    doubt = 1 / (len(y) + 2)

    def loss(log_sharpness: float) -> float:
        logs = log_softmax(np.exp(log_sharpness) * held_out, axis=1)
        return -(1 - doubt) * logs[np.arange(len(y)), y].mean() - doubt * logs.mean()

    return softmax(np.exp(minimize_scalar(loss, bounds=(-8, 8), method="bounded").x) * by_class(scores), axis=1)
