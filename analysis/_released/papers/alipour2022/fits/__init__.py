from analysis.papers.alipour2022.fits.split import (
    NAMED_FEATURES,
    Protocol,
    fit_split,
    make_hybrid_b,
    make_lsvr,
    named_first,
)
