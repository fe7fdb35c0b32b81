"""What spans the papers, and the pages that the commands write."""

from analysis.doors import front_door

__all__, __getattr__ = front_door(__name__, {"explorer": "", "front_page": "", "scorecard": ""})
