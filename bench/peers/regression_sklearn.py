"""scikit-learn's regressors for wide data. Each fits, and gives its predictions for new rows."""

import warnings

import numpy as np
from sklearn.cross_decomposition import PLSRegression
from sklearn.linear_model import RidgeCV
from sklearn.model_selection import GridSearchCV, KFold
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

warnings.simplefilter("ignore")


def ridge(x: np.ndarray, y: np.ndarray, new: np.ndarray) -> np.ndarray:
    model = make_pipeline(StandardScaler(), RidgeCV(np.logspace(-6, 6, 25)))
    return model.fit(x.astype(float), y).predict(new)


def pls(x: np.ndarray, y: np.ndarray, new: np.ndarray) -> np.ndarray:
    """Five folds choose the number of components, and whether to standardise."""
    most = min(25, x.shape[1], 4 * len(y) // 5 - 2)
    grid = {"n_components": range(1, most + 1), "scale": [False, True]}
    folds = KFold(5, shuffle=True, random_state=0)
    search = GridSearchCV(PLSRegression(), grid, cv=folds, scoring="neg_mean_squared_error")
    return search.fit(x.astype(float), y).predict(new).ravel()
