from analysis.papers.zhang2023.fits.all_splits import Splits, Trials, paper_features, splits, strata
