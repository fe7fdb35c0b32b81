from analysis.papers.xiong2023.fits import published_cells
from analysis.papers.xiong2023.settings import EARLY_CYCLE, FOLD_DRAWS, LATE_CYCLE, settings_of

SETTINGS = settings_of(list(published_cells()["split"]), EARLY_CYCLE, LATE_CYCLE, 1, FOLD_DRAWS)
