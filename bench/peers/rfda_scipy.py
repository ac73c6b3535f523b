"""Iterative RFDA on sparse data, over the columns in use. The race takes the quickest of METHODS."""

import time
from collections.abc import Callable, Iterator
from itertools import islice

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.linalg import LinearOperator, lsqr

from rfda_numpy import targets

Map = Callable[[np.ndarray], np.ndarray]
# After each step, a function that gives G. It is called once, so forming G is no part of a step.
Iterates = Iterator[Callable[[], np.ndarray]]


def compact(X: csr_matrix) -> tuple[csr_matrix, np.ndarray]:
    in_use = np.bincount(X.indices, minlength=X.shape[1]) > 0
    places = (np.cumsum(in_use) - 1).astype(np.int32)
    return csr_matrix((X.data, places[X.indices], X.indptr), (X.shape[0], in_use.sum())), in_use


def free_targets(y: np.ndarray) -> np.ndarray:
    """The last class's column follows from the others, which halves the work of two classes."""
    return np.ascontiguousarray(targets(y)[:, :-1])


def with_last_class(part: np.ndarray, y: np.ndarray) -> np.ndarray:
    roots = np.sqrt(np.bincount(y))
    return np.column_stack([part, part @ (-roots[:-1] / roots[-1])])


def centred(M: np.ndarray) -> np.ndarray:
    M -= M.mean(axis=0)
    return M


def conjugate_gradients(times: Map, R: np.ndarray, ridge: float, precondition: Map) -> Iterator[np.ndarray]:
    """On all classes at once."""
    solution, P = np.zeros_like(R), precondition(R).copy()
    squares = np.einsum("ij,ij->j", R, P)
    while True:
        Q = times(P)
        Q += ridge * P
        alpha = squares / np.einsum("ij,ij->j", P, Q)
        solution += alpha * P
        R -= alpha * Q
        Z = precondition(R)
        before, squares = squares, np.einsum("ij,ij->j", R, Z)
        P *= squares / before
        P += Z
        yield solution


def on_rows(B: csr_matrix, Y: np.ndarray, ridge: float, precondition: Map = lambda R: R) -> Iterates:
    # By columns, both products visit the long side in order.
    B = B.tocsc()
    for F in conjugate_gradients(lambda P: centred(B @ (B.T @ P)), Y, ridge, precondition):
        yield lambda F=F: B.T @ F


def on_rows_with_diagonal(B: csr_matrix, Y: np.ndarray, ridge: float) -> Iterates:
    mean = np.bincount(B.indices, B.data) / B.shape[0]
    # Not B.power(2), which sorts B in place, and so scrambles the values that it shares with X.
    squares = csr_matrix((B.data**2, B.indices, B.indptr), B.shape) @ np.ones(B.shape[1])
    diagonal = squares - 2 * (B @ mean) + mean @ mean + ridge
    return on_rows(B, Y, ridge, lambda R: centred(R / diagonal[:, None]))


def on_columns_with_diagonal(B: csr_matrix, Y: np.ndarray, ridge: float) -> Iterates:
    sums, squares = (np.bincount(B.indices, values) for values in (B.data, B.data**2))
    inverse = 1 / (squares - sums**2 / B.shape[0] + ridge)[:, None]
    B = B.tocsc()
    for G in conjugate_gradients(lambda P: B.T @ centred(B @ P), B.T @ Y, ridge, lambda R: R * inverse):
        yield lambda G=G: G


def by_lsqr(B: csr_matrix, Y: np.ndarray, ridge: float) -> Iterates:
    A = LinearOperator(B.shape, lambda v: centred(B @ v), lambda u: B.T @ (u - u.mean()), dtype=float)
    for steps in range(1, 10_000):
        yield lambda steps=steps: np.column_stack(
            [lsqr(A, column, ridge**0.5, atol=0, btol=0, conlim=0, iter_lim=steps)[0] for column in Y.T]
        )


# contenders.ts names them in this order.
METHODS = [on_rows, on_rows_with_diagonal, on_columns_with_diagonal, by_lsqr]


def fit(X: csr_matrix, y: np.ndarray, ridge: float, method: int, steps: int) -> np.ndarray:
    B, in_use = compact(X)
    part = next(islice(METHODS[method](B, free_targets(y), ridge), steps - 1, None))()
    G = np.zeros((X.shape[1], part.shape[1] + 1))
    G[in_use] = with_last_class(part, y)
    return G


def quickest(X: csr_matrix, y: np.ndarray, ridge: float) -> list[int]:
    """The quickest method, and its fewest steps to errors of 1e-6 and of far less. So the peer needs no stopping rule."""
    B, _ = compact(X)
    before = 0
    for plenty, answer in enumerate(on_rows(B, free_targets(y), ridge), 1):
        if plenty % 10 == 0:
            exact = answer()
            if np.linalg.norm(exact - before) < 1e-10 * np.linalg.norm(exact):
                break
            before = exact
    allowed = 0.99e-6 * np.linalg.norm(with_last_class(exact, y))

    def is_close(part: np.ndarray) -> bool:
        return np.linalg.norm(part - exact) < allowed and np.linalg.norm(with_last_class(part - exact, y)) < allowed

    steps, seconds = [], []
    for method in METHODS[:-1]:
        spent, start = 0.0, time.perf_counter()
        for step, answer in enumerate(method(B, free_targets(y), ridge), 1):
            spent += time.perf_counter() - start
            if spent > min(seconds, default=np.inf) or is_close(answer()):
                steps.append(step)
                seconds.append(spent)
                break
            start = time.perf_counter()
    best = int(np.argmin(seconds))

    # LSQR cannot be resumed, so it gets the steps of plain CG. One class tells its time for all.
    def with_lsqr(Y: np.ndarray) -> np.ndarray:
        return next(islice(by_lsqr(B, Y, ridge), steps[0] - 1, None))()

    start = time.perf_counter()
    with_lsqr(free_targets(y)[:, :1])
    if (time.perf_counter() - start) * y.max() < seconds[best] and is_close(with_lsqr(free_targets(y))):
        return [METHODS.index(by_lsqr), steps[0], plenty]
    return [best, steps[best], plenty]
