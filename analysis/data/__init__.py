"""Files in, ``Cell`` out: the catalogue, downloads, readers and cleaning."""

from analysis.doors import front_door

__all__, __getattr__ = front_door(
    __name__,
    {
        "catalogue": "EARLY_FAILURE",
        "cell": "VOLTAGE_GRID_V",
        "cleaning": "clean",
    },
)
