from analysis._released.papers.alipour2022 import make_hybrid_b
from analysis.papers.alipour2022.fits import KERNELS, Fit, Protocol, fit_split, make_lsvr
