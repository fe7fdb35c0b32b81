from analysis.papers.xu2023.fits.selection import PUBLISHED_EIGHT, THRESHOLD, choose
