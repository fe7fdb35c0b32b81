"""Scikit-learn estimators that know nothing about batteries or papers."""

from analysis.doors import front_door

__all__, __getattr__ = front_door(
    __name__,
    {
        "elastic_net": "make_log_elastic_net",
        "leave_one_out.forests": "Forest weighted_quantiles",
        "leave_one_out.gaussian": "GaussianProcessSearch",
        "networks.compiling": "compiled",
        "networks.hybrid": "steps_used",
        "networks.snapshots": "SnapshotNetwork",
        "correlation_filters": "DropRedundant",
    },
)
