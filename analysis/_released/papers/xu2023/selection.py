from analysis.papers.xu2023.fits.inputs import PUBLISHED_EIGHT
from analysis.papers.xu2023.fits.selection import THRESHOLD, choose
