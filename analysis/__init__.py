"""Early prediction of battery cycle life: the code behind the cyclelife book.

The names in ``__all__`` are the stable interface. Submodules serve the chapters and may change.
"""

import time

from analysis._released import keep_released_names
from analysis.doors import front_door

__version__ = "0.3.0"
# The cache trusts no file of the package that changes after this.
IMPORTED_AT_NS = time.time_ns()

# Loaded on first use, so that the command line starts without NumPy.
__all__, __getattr__ = front_door(
    __name__,
    {
        "benchmark.comparison": "Benchmark compare_methods",
        "benchmark.registry": "load_task",
        "benchmark.task": "Task",
        "data.cell": "Cell",
        "data.exports.reader": "read_cell",
        "errors": "CycleLifeError",
        "evaluation.method": "Method",
        "features.dataset": "load_dataset",
        "forecasting.study": "Forecast forecast",
        "prediction.estimator": "CycleLifeRegressor",
        "prediction.predict": "Prediction predict",
    },
)

keep_released_names()


def __dir__() -> list[str]:
    return __all__
