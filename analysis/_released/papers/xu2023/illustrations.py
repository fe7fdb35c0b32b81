from analysis.papers.xu2023.figures import (
    method,
    scaled_inputs,
    shrinking_sequence,
    snapshots_and_mean,
    training_run,
)
