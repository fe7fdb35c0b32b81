from analysis.papers.xu2023.fits.scores import RMSES, errors_of, errors_of_each
