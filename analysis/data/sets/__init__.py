"""Three optional sets of cells, which test whether the methods carry over.

No paper's table uses them. Each module's ``load`` returns None where its files are absent.
"""
