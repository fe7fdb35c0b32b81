"""Files in, ``Cell`` out: the catalogue, downloads, readers and cleaning."""
