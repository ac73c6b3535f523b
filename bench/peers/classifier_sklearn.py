"""scikit-learn's classifiers, with their defaults, as a careful user would set them up."""

import warnings
from typing import Any

import numpy as np
from scipy.sparse import issparse
from sklearn.ensemble import RandomForestClassifier
from sklearn.impute import SimpleImputer
from sklearn.linear_model import LogisticRegressionCV, RidgeClassifier
from sklearn.model_selection import KFold, permutation_test_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

warnings.simplefilter("ignore")
held: dict[str, Any] = {}


def folds_keeping_every_class(y: np.ndarray) -> list[tuple[np.ndarray, np.ndarray]]:
    """Five stratified folds. LogisticRegressionCV fails if one holds out the whole of a class."""
    order = np.argsort(y, kind="stable")
    fold = np.empty(len(y), int)
    fold[order] = np.arange(len(y)) % 5
    fold[np.bincount(y)[y] == 1] = -1
    return [(np.flatnonzero(fold != k), np.flatnonzero(fold == k)) for k in range(5)]


def fit(name: str, x: Any, y: np.ndarray) -> float:
    scaler = StandardScaler(with_mean=not issparse(x))
    steps = {
        "LogisticRegressionCV": [scaler, LogisticRegressionCV(cv=folds_keeping_every_class(y))],
        "SVC": [scaler, SVC(probability=True, random_state=0)],
        "random forest": [RandomForestClassifier(500, random_state=0, n_jobs=-1)],
    }[name]
    has_gaps = not issparse(x) and np.isnan(x).any()
    held["model"] = make_pipeline(*([SimpleImputer()] if has_gaps else []), *steps).fit(x, y)
    return 0


def predict(x: Any) -> np.ndarray:
    return held["model"].predict(x)


def probabilities(x: Any) -> np.ndarray:
    return held["model"].predict_proba(x)


def permute(x: np.ndarray, y: np.ndarray, count: int) -> float:
    folds = KFold(5, shuffle=True, random_state=0)
    return permutation_test_score(RidgeClassifier(), x, y, cv=folds, n_permutations=count, n_jobs=-1)[2]
