from analysis.display.plots import (
    correlation_bars,
    histogram,
    marked_lines,
    plain_log_ticks,
    predicted_against_observed,
    scatter_by_group,
)
