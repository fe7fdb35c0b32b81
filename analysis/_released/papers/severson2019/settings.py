from analysis.features.curves import PREDICTION_CYCLE
from analysis.papers.severson2019.settings import FOLD_DRAWS, settings_of

SETTINGS = list(settings_of(FOLD_DRAWS, PREDICTION_CYCLE, mend_faults=True, has_integral=False))
