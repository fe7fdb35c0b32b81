from analysis._released.benchmark.figures import error_intervals, errors_by_batch, with_intervals
from analysis.benchmark.figures import (
    blind_test,
    by_references,
    correction,
    design_scores,
    lives_by_batch,
)
