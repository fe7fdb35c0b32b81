from analysis.benchmark.tasks.nmc import statistics as nmc_statistics
from analysis.data.sets.stroebl2024 import CONDITIONS

VARIANCE = "log_var_dq"
