"""scikit-learn's regressors for wide data."""

import warnings
from typing import Any

import numpy as np
from sklearn.compose import TransformedTargetRegressor
from sklearn.cross_decomposition import PLSRegression
from sklearn.ensemble import RandomForestRegressor
from sklearn.linear_model import RidgeCV
from sklearn.model_selection import KFold
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVR
from threadpoolctl import ThreadpoolController

from calibration import Folds
from tuned_rbf import TunedRbf

warnings.simplefilter("ignore")
held: dict[str, Any] = {}
blas = ThreadpoolController()


def tuned_pls(x: np.ndarray, y: np.ndarray, folds: Folds) -> PLSRegression:
    """The folds choose whether to standardise, and the components. One fit gives every smaller number of them too."""
    most = min(25, x.shape[1], 4 * len(y) // 5 - 2)
    errors = np.zeros((2, most))
    for scale in (0, 1):
        for train, test in folds:
            model = PLSRegression(most, scale=bool(scale)).fit(x[train], y[train])
            parts = model.transform(x[test]) * model.y_loadings_[0] * (y[train].std(ddof=1) if scale else 1)
            errors[scale] += ((y[train].mean() + parts.cumsum(axis=1) - y[test, None]) ** 2).sum(axis=0)
    scale, last = np.unravel_index(errors.argmin(), errors.shape)
    return PLSRegression(last + 1, scale=bool(scale))


def fit(name: str, x: np.ndarray, y: np.ndarray, threads: int | None = None) -> float:
    x, folds = x.astype(float, copy=False), list(KFold(5, shuffle=True, random_state=0).split(x))
    with blas.limit(limits=threads):
        model = {
            "RidgeCV": lambda: make_pipeline(StandardScaler(), RidgeCV(np.logspace(-6, 6, 25))),
            "tuned PLS": lambda: tuned_pls(x, y, folds),
            "tuned SVR": lambda: TransformedTargetRegressor(
                TunedRbf(SVR(kernel="precomputed", epsilon=0.05), folds), transformer=StandardScaler()
            ),
            "random forest": lambda: RandomForestRegressor(500, max_features="sqrt", random_state=0, n_jobs=-1),
        }[name]()
        held["model"] = model.fit(x, y)
    return 0


def predict(x: np.ndarray) -> np.ndarray:
    return held["model"].predict(x.astype(float)).ravel()
