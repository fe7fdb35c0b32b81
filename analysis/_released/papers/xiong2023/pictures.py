from analysis.papers.xiong2023.figures import (
    area_between,
    cells_within_reach,
    errors_by_split,
    fitted_curves,
    reweighted_curves,
    search_map,
    settings_sweep,
)
from analysis.papers.xiong2023.figures import method as method_diagram
