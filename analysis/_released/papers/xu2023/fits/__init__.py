from analysis.papers.xu2023.fits.networks import RECURRENT
