"""The fastest exact RFDA that NumPy alone can do. It is given lambda, and builds no classifier."""

import numpy as np
from scipy.sparse import csc_matrix

# Narrow numbers are widened this many rows or columns at a time.
BLOCK = 8192


def targets(y: np.ndarray) -> np.ndarray:
    counts = np.bincount(y)
    omega = np.zeros((len(y), len(counts)))
    omega[np.arange(len(y)), y] = 1 / np.sqrt(counts[y])
    return omega - omega.mean(axis=0)


def blocks(size: int) -> list[slice]:
    return [slice(first, first + BLOCK) for first in range(0, size, BLOCK)]


def fit_wide(X: np.ndarray, y: np.ndarray, ridge: float) -> np.ndarray:
    if X.dtype == np.float64:
        K = X @ X.T
    else:
        # A block's products of small bytes are whole numbers that floats hold exactly.
        exact = np.float32 if X.dtype == np.uint8 else np.float64
        K = np.zeros((len(X), len(X)))
        for columns in blocks(X.shape[1]):
            B = X[:, columns].astype(exact)
            K += B @ B.T
    means = K.mean(axis=0)
    K -= means
    K -= (means - means.mean())[:, None]
    K.flat[:: len(K) + 1] += ridge
    F = np.linalg.solve(K, targets(y))
    F -= F.mean(axis=0)
    # This order of the product is the faster one.
    if X.dtype == np.float64:
        return (F.T @ X).T
    return np.hstack([F.T @ X[:, columns].astype(np.float64) for columns in blocks(X.shape[1])]).T


def fit_tall(X: np.ndarray, y: np.ndarray, ridge: float) -> np.ndarray:
    """Floats would miss 1e-6, so each block of rows is widened."""
    counts = np.bincount(y)
    T = np.zeros((X.shape[1], X.shape[1]))
    sums = np.zeros((len(counts), X.shape[1]))
    for rows in blocks(len(X)):
        B = X[rows].astype(np.float64, copy=False)
        T += B.T @ B
        places = np.arange(len(B) + 1)
        sums += csc_matrix((np.ones(len(B)), y[rows], places), shape=(len(counts), len(B))) @ B
    mean = sums.sum(axis=0) / len(X)
    T -= np.outer(len(X) * mean, mean)
    T.flat[:: len(T) + 1] += ridge
    return np.linalg.solve(T, (sums - np.outer(counts, mean)).T / np.sqrt(counts))


def fit(X: np.ndarray, y: np.ndarray, ridge: float) -> np.ndarray:
    return (fit_wide if X.shape[0] <= X.shape[1] else fit_tall)(X, y, ridge)


def predict(X: np.ndarray, weights: np.ndarray, offsets: np.ndarray) -> np.ndarray:
    """In the precision of the weights, which are floats unless X is doubles."""
    if X.dtype == weights.dtype:
        scores = X @ weights
    elif X.shape[0] <= X.shape[1]:
        parts = (X[:, part].astype(weights.dtype) @ weights[part] for part in blocks(X.shape[1]))
        scores = sum(parts, np.zeros((len(X), len(offsets)), weights.dtype))
    else:
        scores = np.vstack([X[rows].astype(weights.dtype) @ weights for rows in blocks(len(X))])
    scores += offsets
    return scores.argmax(axis=1)


def fit_each(stack: np.ndarray, y: np.ndarray, ridges: np.ndarray, count: int) -> np.ndarray:
    """Fits `count` models, going round the stack of data sets, and returns the last."""
    for k in range(count):
        G = fit(stack[k % len(stack)], y, ridges[k % len(stack)])
    return G
