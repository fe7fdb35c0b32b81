from analysis._released.papers.zhang2023.experiments import out_of_bag_check
from analysis.papers.zhang2023.tables import (
    against_leader,
    coverage_by_level,
    improvements,
    pipeline_choices,
)
