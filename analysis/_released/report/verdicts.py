from analysis.papers.showing import (
    SYMBOLS,
    as_printed,
    badge,
    range_text,
    show_claims,
    show_comparison,
    show_settings,
)
from analysis.papers.wording import tally
