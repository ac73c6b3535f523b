"""A self-tuned linear classifier in scikit-learn. It holds rows out by the same identity as we do."""

import numpy as np
from sklearn.linear_model import RidgeClassifierCV
from sklearn.preprocessing import StandardScaler

ALPHAS = np.logspace(-2, 6, 9)


def fit_each(stack: np.ndarray, y: np.ndarray, count: int) -> np.ndarray:
    """Fits `count` models, going round the stack of data sets, and returns the last one's weights."""
    for k in range(count):
        scaled = StandardScaler().fit_transform(stack[k % len(stack)])
        model = RidgeClassifierCV(alphas=ALPHAS).fit(scaled, y)
    return model.coef_
