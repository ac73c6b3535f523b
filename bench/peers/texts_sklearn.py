"""scikit-learn's best few lines for texts."""

import json
import warnings
from typing import Any

import numpy as np
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.pipeline import make_pipeline, make_union
from sklearn.svm import LinearSVC

warnings.simplefilter("ignore")
tasks: list[dict[str, Any]] = []


def load(path: str) -> float:
    with open(path, encoding="utf-8") as file:
        tasks[:] = json.load(file)
    return 0


def fit(task: dict[str, Any], with_pieces: bool) -> Any:
    terms = TfidfVectorizer(sublinear_tf=True)
    if with_pieces:
        terms = make_union(
            TfidfVectorizer(sublinear_tf=True, ngram_range=(1, 2)),
            TfidfVectorizer(sublinear_tf=True, analyzer="char_wb", ngram_range=(2, 5)),
        )
    return make_pipeline(terms, LinearSVC(random_state=0)).fit(task["train"], task["labels"])


def classify(with_pieces: bool) -> np.ndarray:
    return fit(tasks[0], with_pieces).predict(tasks[0]["test"])


def fit_each(first: int, step: int, with_pieces: bool) -> float:
    for task in tasks[first::step]:
        fit(task, with_pieces)
    return 0
