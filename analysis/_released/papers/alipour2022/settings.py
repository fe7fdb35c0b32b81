from analysis.features.sets import ALIPOUR
from analysis.papers.alipour2022.fits import Protocol
from analysis.papers.alipour2022.settings import SPLITS, TEST_CELLS, settings_of

SETTINGS = settings_of(Protocol(), SPLITS, TEST_CELLS, 124, len(ALIPOUR))
