"""A life from every cycle so far; a study's protocols and decisions."""
