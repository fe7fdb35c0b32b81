"""One module for each subcommand of ``cyclelife``."""
