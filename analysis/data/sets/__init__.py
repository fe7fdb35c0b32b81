"""Optional sets of cells, one module each, which test whether the methods carry over.

No paper's table uses them. Each module's ``load`` returns None where its files are absent.
"""

from analysis.doors import front_door

__all__, __getattr__ = front_door(
    __name__,
    {"attia2020": "", "cui2024": "", "li2024": "", "registry": "left_out_note", "stroebl2024": ""},
)
