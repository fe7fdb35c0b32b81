from analysis.display.cells import (
    capacities_ah,
    curve_changes,
    fade_curves,
    faults,
    split_distributions,
    variance_law,
)
