from analysis.papers.xu2023.fits.networks import FULL, QUICK, RECURRENT, make_network
