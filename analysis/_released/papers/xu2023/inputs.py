from analysis.papers.xu2023.fits.inputs import domain_features, local_features, training_target
