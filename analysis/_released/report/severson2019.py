from analysis.papers.severson2019.figures import penalty_sweep, weights
