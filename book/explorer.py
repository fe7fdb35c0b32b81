# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,-all
#     formats: ipynb,py:percent
#     notebook_metadata_filter: -jupytext.text_representation
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Explore the cells
#
# **What does one point in a scatter plot stand for?** Each is a cell that was charged and
# discharged for weeks or months. This page ties the point to that cell's curves, and to what each
# published method in [the benchmark](benchmark.ipynb), and our own, predicted for it.
#
# On the web page, click a point or choose a cell from the list. In a notebook, set `cell` below.

# %% tags=["parameters", "remove-cell"]
seed = 0  # Changes nothing: the benchmark's folds and its models' seeds are fixed.
quick = False  # Read every method's shipped predictions, and fit none.
cell = "b2c0"  # The cell that is shown first.

# %% tags=["hide-input"]
# Load the cells, and fit each method, or fetch its predictions if the benchmark's chapter has run.
from analysis import load_dataset
from analysis.display import has_measurements, show_figure, show_source, show_text
from analysis.report import explorer
from analysis.teaching import start_notebook

start_notebook(globals(), explorer.PARAMETERS)
data = load_dataset()
show_source(data, quick, "every method's predictions are the shipped ones.")
has_measurements(data, "each cell's curves")

predictions = explorer.held_out_predictions(quick)
cells = explorer.describe_cells(data, predictions)

# %% tags=["hide-input"]
explorer.show_explorer(cells, cell)
show_figure(
    explorer.still_figure(cells, cell),
    f"The cell {cell} among the others, and each method's prediction beside its true life.",
    alt="A scatter plot of life against the variance feature with one cell ringed, beside that "
    "cell's predicted lives and, where the measurements are present, its curves.",
)

# %% [markdown]
# Every prediction was made without the cell, and without any cell that was charged in the same way.
# Those of the networks and the trees are [shipped](benchmark.ipynb#every-method-on-every-task), as
# are any whose measurements are not here. A charging policy such as 4C(80%)-4C gives the first
# current, the state of charge at which it changes, and the second current.
#
# ## Where to look

# %% tags=["remove-input"]
life = data.catalogue["cycle_life"]
typical = (predictions.median(axis="columns") / life - 1).dropna()
show_text(f"""
    - Compare **{life.idxmin()}**, the shortest-lived cell, with **{life.idxmax()}**, the
      longest-lived. At cycle 10 their discharges look alike, but their ΔQ(V) curves do not.
    - The methods' median prediction is furthest too high for **{typical.idxmax()}**
      ({typical.max():+.0%}), and too low for **{typical.idxmin()}** ({typical.min():+.0%}). When
      nearly all methods miss a cell in the same direction, look at the cell and not at the
      methods: does it lie at the edge of the plot, with few neighbours to learn from?
    - Choose two cells that lie one above the other. The variance feature cannot tell them apart.
      Do the methods that use more of the curve manage to?
""")
