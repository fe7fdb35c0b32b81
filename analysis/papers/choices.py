"""What a paper's protocol is set to, and on whose authority."""

from typing import NamedTuple

# The order of evidence. Released code comes first, since it is what ran; where the text differs,
# the chapter shows that beside it. Nearness to a published score is never evidence.
CODE, PAPER, RESULTS, ASSUMED = ORDER_OF_EVIDENCE = (
    "its code",
    "the paper",
    "its intermediate results",
    "our assumption",
)
# Two things overrule all four: an input that the source lacks, and the reader.
DATA = "our data source"
CHANGED = "a changed parameter"


class Setting(NamedTuple):
    """One row of a chapter's table of settings, written from the values that the run used.

    Attributes:
        name: What is set, in words.
        value: What it is set to, in words.
        source: One of ``ORDER_OF_EVIDENCE``, ``DATA`` or ``CHANGED``.
        after_the_fact: True if this reading was found with the published figures in view.
    """

    name: str
    value: str
    source: str
    after_the_fact: bool = False

    def unless(self, changed: bool) -> "Setting":
        """The same row; but a value that a parameter changed has nobody's authority."""
        return Setting(self.name, self.value, CHANGED) if changed else self
