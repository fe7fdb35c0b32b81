from analysis.papers.alipour2022.fits.split import (
    LIFE_CORRELATION,
    NAMED_FEATURES,
    REDUNDANCY,
    Protocol,
    fit_split,
    make_hybrid_b,
    make_lsvr,
    named_first,
)
