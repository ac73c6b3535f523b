"""scikit-learn's classifiers of matrices, as a careful user would set them up.

`fit` is what is timed. A model without probabilities gets them afterwards, from `calibration`.
"""

import os
import warnings
from typing import Any

import numpy as np
from scipy.sparse import issparse
from sklearn.ensemble import RandomForestClassifier
from sklearn.impute import SimpleImputer
from sklearn.linear_model import LogisticRegressionCV, RidgeClassifier, RidgeClassifierCV
from sklearn.model_selection import KFold, permutation_test_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer, StandardScaler
from sklearn.svm import SVC
from threadpoolctl import ThreadpoolController

from calibration import Folds, folds_of, held_out_scores, probabilities_of
from ridge_cv import ALPHAS
from tuned_rbf import TunedRbf

warnings.simplefilter("ignore")
held: dict[str, Any] = {}
blas = ThreadpoolController()


def minirocket() -> list[Any]:
    from aeon.transformations.collection.convolution_based import MiniRocket

    as_series = FunctionTransformer(lambda x: x[:, None, :].astype(np.float32))
    patterns = MiniRocket(n_jobs=os.cpu_count(), random_state=0)
    return [as_series, patterns, StandardScaler(), RidgeClassifierCV(alphas=ALPHAS)]


def steps_of(name: str, scaler: StandardScaler, folds: Folds) -> list[Any]:
    return {
        "RidgeClassifierCV": lambda: [scaler, RidgeClassifierCV(alphas=ALPHAS)],
        "LogisticRegressionCV": lambda: [scaler, LogisticRegressionCV(cv=folds, scoring="accuracy")],
        "tuned SVC": lambda: [TunedRbf(SVC(kernel="precomputed"), folds)],
        "random forest": lambda: [RandomForestClassifier(500, random_state=0, n_jobs=-1)],
        "MiniRocket": minirocket,
    }[name]()


def load(x: Any, y: np.ndarray, groups: np.ndarray) -> float:
    held.update(x=x, y=y, folds=folds_of(y, groups), has_gaps=not issparse(x) and np.isnan(x).any())
    return 0


def fit(name: str, threads: int | None) -> float:
    """`threads` limits BLAS, since on little data one thread is often quicker than all."""
    x, y, has_gaps = held["x"], held["y"], held["has_gaps"]
    steps = steps_of(name, StandardScaler(with_mean=not issparse(x)), held["folds"])
    with blas.limit(limits=threads):
        held["model"] = make_pipeline(*([SimpleImputer()] if has_gaps else []), *steps).fit(x, y)
    return 0


def predict(x: Any) -> np.ndarray:
    return held["model"].predict(x)


def probabilities(x: Any) -> np.ndarray:
    model, y = held["model"], held["y"]
    if hasattr(model, "predict_proba"):
        return model.predict_proba(x)
    last = model[-1]
    if isinstance(last, TunedRbf):
        scores = held_out_scores(last.model_, last.kernel_, y, held["folds"], is_kernel=True)
    else:
        scores = held_out_scores(RidgeClassifier(last.alpha_), model[:-1].transform(held["x"]), y, held["folds"])
    return probabilities_of(model.decision_function(x), *scores)


def permute(x: np.ndarray, y: np.ndarray, count: int) -> float:
    folds = KFold(5, shuffle=True, random_state=0)
    return permutation_test_score(RidgeClassifier(), x, y, cv=folds, n_permutations=count, n_jobs=-1)[2]
