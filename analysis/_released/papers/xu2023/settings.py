from analysis.features.per_cycle import CHANNELS
from analysis.papers.xu2023.fits.hybrid import CODE_SCALING, FULL
from analysis.papers.xu2023.settings import settings_of

SETTINGS = settings_of(FULL, CODE_SCALING, len(CHANNELS))
