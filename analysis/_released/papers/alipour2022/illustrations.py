from analysis.papers.alipour2022.figures import (
    kernel,
    likelihood,
    line_and_residuals,
    method,
    posteriors,
)
