from analysis.benchmark.figures import (
    blind_test,
    by_references,
    correction,
    design_scores,
    error_intervals,
    errors_by_batch,
    lives_by_batch,
    with_intervals,
)
