from analysis.papers.xu2023.fits.hybrid import FULL, QUICK, make_network
from analysis.papers.xu2023.fits.networks import RECURRENT
