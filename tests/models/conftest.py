import numpy as np
import pytest


@pytest.fixture
def problem():
    """Standardised features and target; the last feature is irrelevant."""
    random = np.random.default_rng(0)
    X = random.normal(size=(40, 3))
    y = np.sin(2 * X[:, 0]) + 0.5 * X[:, 1] + 0.1 * random.normal(size=40)
    return (X - X.mean(axis=0)) / X.std(axis=0), (y - y.mean()) / y.std()
