from analysis.papers.xiong2023.fits import GAMMAS, PENALTIES, RIVALS, fit_split, make_method
