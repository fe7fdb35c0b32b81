"""Neural networks in JAX, behind scikit-learn estimators."""

import os

# Read when JAX starts. One thread is faster at this size, leaves the other cores to other fits,
# and rounds the same way however many cores there are.
os.environ.setdefault("PJRT_NPROC", "1")
