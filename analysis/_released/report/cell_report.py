from analysis.report.cell_figure import against_training
