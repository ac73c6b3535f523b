"""scikit-learn's best few lines for texts."""

import json
import warnings
from typing import Any

import numpy as np
from sklearn.ensemble import RandomForestClassifier
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_union
from sklearn.svm import LinearSVC

from calibration import Folds, folds_of, held_out_scores, probabilities_of

warnings.simplefilter("ignore")
tasks: list[dict[str, Any]] = []
held: dict[str, Any] = {}


def load(path: str) -> float:
    with open(path, encoding="utf-8") as file:
        tasks[:] = json.load(file)
    return 0


def one_fold(y: np.ndarray) -> Folds:
    """A fifth of thousands of texts is enough to tune or calibrate on."""
    return folds_of(y, np.arange(len(y)))[:1]


def fit(task: dict[str, Any], name: str) -> Any:
    terms = TfidfVectorizer(sublinear_tf=True)
    if name in ("LinearSVC", "tuned LinearSVC"):
        terms = make_union(
            TfidfVectorizer(sublinear_tf=True, ngram_range=(1, 2)),
            TfidfVectorizer(sublinear_tf=True, analyzer="char_wb", ngram_range=(2, 5)),
        )
    x, y = terms.fit_transform(task["train"]), np.array(task["labels"])
    model = LinearSVC(random_state=0)
    if name == "tuned LinearSVC":
        model = GridSearchCV(model, {"C": [0.25, 1, 4]}, cv=one_fold(y))
    if name == "random forest":
        # The default 100 trees: with 150 classes, 500 would take many gigabytes.
        model = RandomForestClassifier(random_state=0, n_jobs=-1)
    model.fit(x, y)
    held.update(terms=terms, x=x, y=y, model=getattr(model, "best_estimator_", model))
    return held["model"]


def classify(name: str) -> np.ndarray:
    model = fit(tasks[0], name)
    held["unseen"] = held["terms"].transform(tasks[0]["test"])
    return model.predict(held["unseen"])


def probabilities() -> np.ndarray:
    """Of the texts that `classify` last labelled."""
    model, unseen = held["model"], held["unseen"]
    if hasattr(model, "predict_proba"):
        return model.predict_proba(unseen)
    scores = held_out_scores(model, held["x"], held["y"], one_fold(held["y"]))
    return probabilities_of(model.decision_function(unseen), *scores)


def fit_each(first: int, step: int, name: str) -> float:
    for task in tasks[first::step]:
        fit(task, name)
    return 0
