"""What a notebook needs to teach: guarded parameters, folded answers and checked exercises."""

from analysis.doors import front_door

__all__, __getattr__ = front_door(
    __name__,
    {"draws": "own_split", "exercises": "checked_answers grade", "notebook": "start_notebook"},
)
