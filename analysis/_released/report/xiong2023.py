from analysis.papers.xiong2023.figures import (
    EXAMPLES,
    correlation_map,
    discharge_curves,
    life_and_area,
    predictions,
)
