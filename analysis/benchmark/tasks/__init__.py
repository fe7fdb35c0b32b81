"""One module for each data set. Its ``TASKS`` maps a name to a function that loads the task.

``POSITION`` orders the modules in every table.
"""
