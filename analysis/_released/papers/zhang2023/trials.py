from analysis.papers.zhang2023.fits import Splits, Trials, paper_features, splits, strata
