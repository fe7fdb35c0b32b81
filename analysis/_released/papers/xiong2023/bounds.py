from analysis.papers.xiong2023.experiments.arithmetic import ROUNDING, least_worst_error
