"""Exercises, their checks, and the course for nbgrader."""
