from analysis.papers.xiong2023.experiments import ROUNDING, least_worst_error
