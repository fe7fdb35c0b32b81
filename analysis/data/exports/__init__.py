"""Read people's own cycler exports. ``reader.read_cell`` shows the steps in order."""
