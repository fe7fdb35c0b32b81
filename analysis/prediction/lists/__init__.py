"""Lists of cells, as people type them: their columns, their lives and their labels."""
