from analysis.papers.zhang2023.figures import calibration, cell_intervals
