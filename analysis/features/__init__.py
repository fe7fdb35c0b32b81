"""``Cell`` in, numbers out: features, their named sets and the bundled store."""

from analysis.doors import front_door

__all__, __getattr__ = front_door(
    __name__,
    {
        "defects": "",
        "sets": "SEVERSON_DISCHARGE describe",
        "ageing": "model_columns",
        "horizons": "HORIZONS at_horizon",
        "shifts": "SCATTER_CORRELATION SHIFTED SHIFTS after_shift",
    },
)
