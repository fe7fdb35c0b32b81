from analysis.features.per_cycle import CHANNELS
from analysis.papers.xu2023.fits.hybrid import CODE_SCALING as SCALING
from analysis.papers.xu2023.fits.hybrid import FULL
from analysis.papers.xu2023.settings import settings_of

SETTINGS = settings_of(FULL, SCALING, len(CHANNELS))
