"""The benchmark's constants, and its chapter's parameters."""

from analysis.parameters import Choice, Kind, Whole

# For the chapter's own, shorter run of Xu's network. The table has the paper's 20.
XU_RESTARTS = 5
REFERENCE_COUNTS = (0, 1, 2, 3, 5, 10)
USUAL_REFERENCES = 5
REFERENCE_DRAWS, QUICK_REFERENCE_DRAWS = 200, 20

PARAMETERS: dict[str, Kind] = {
    "held_out_batch": Choice(4, (1, 2, 3, 4)),
    "reference_draws": Whole(REFERENCE_DRAWS, 10, 10_000),
    "xu_restarts": Whole(XU_RESTARTS, 2, 200),
}
