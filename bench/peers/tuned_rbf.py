"""An SVC or SVR with an RBF kernel, tuned by folds over the scaling, the width and C."""

from typing import Any

import numpy as np
from scipy.sparse import issparse
from sklearn.base import BaseEstimator, clone
from sklearn.metrics import euclidean_distances
from sklearn.preprocessing import StandardScaler

from calibration import Folds

# In units of the mean squared distance. The widest is almost linear.
WIDTHS = [1, 10, 100, 1 / 4]
PENALTIES = [1, 10, 100, 1000]


class TunedRbf(BaseEstimator):
    """The distances are found once for each scaling, which on wide data is many times quicker than GridSearchCV."""

    def __init__(self, model: Any, folds: Folds) -> None:
        self.model, self.folds = model, folds

    def score_of(self, model: Any, kernel: np.ndarray, y: np.ndarray) -> float:
        """Rows that are right, or minus the squared error."""
        total = 0.0
        for train, test in self.folds:
            guess = model.fit(kernel[np.ix_(train, train)], y[train]).predict(kernel[np.ix_(test, train)])
            total += -((guess - y[test]) ** 2).sum() if y.dtype.kind == "f" else (guess == y[test]).sum()
        return total

    def fit(self, x: Any, y: np.ndarray) -> "TunedRbf":
        best = -np.inf
        for standardises in (True, False):
            scaler = StandardScaler(with_mean=not issparse(x), with_std=standardises)
            rows = scaler.fit_transform(x)
            distances = euclidean_distances(rows, squared=True)
            for width in distances.mean() * np.array(WIDTHS):
                kernel = np.exp(-distances / width)
                for penalty in PENALTIES:
                    model = clone(self.model).set_params(C=penalty)
                    if (score := self.score_of(model, kernel, y)) > best:
                        best, self.model_, self.kernel_ = score, model, kernel
                        self.scaler_, self.rows_, self.width_ = scaler, rows, width
        self.model_.fit(self.kernel_, y)
        return self

    def kernel_of(self, x: Any) -> np.ndarray:
        return np.exp(-euclidean_distances(self.scaler_.transform(x), self.rows_, squared=True) / self.width_)

    def predict(self, x: Any) -> np.ndarray:
        return self.model_.predict(self.kernel_of(x))

    def decision_function(self, x: Any) -> np.ndarray:
        return self.model_.decision_function(self.kernel_of(x))
