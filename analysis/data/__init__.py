"""Files in, ``Cell`` out: the catalogue, downloads, readers and cleaning."""

from analysis.doors import front_door

__all__, __getattr__ = front_door(
    __name__,
    {
        "catalogue": "BATCH_DATES EARLY_FAILURE exclusions nominal_charge_time_min",
        "cell": "SUMMARY_FIELDS VOLTAGE_GRID_V",
        "cleaning": "clean",
    },
)
