from analysis.display.battery import (
    cell_diagram,
    cycle_plan,
    discharge_curve,
    early_changes,
    spare_graphite_diagram,
    two_lives,
)
