"""Style, tables, figures and pages that know no paper and no model."""

from analysis.doors import front_door

__all__, __getattr__ = front_door(
    __name__,
    {
        "battery": "",
        "cells": "",
        "labels": "feature_label",
        "page": "attach_csv has_measurements show_figure show_html show_note show_source "
        "show_table show_text",
        "plots": "correlation_bars histogram marked_lines predicted_against_observed",
        "style": "new_figure",
    },
)
