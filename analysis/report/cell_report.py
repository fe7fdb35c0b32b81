"""The page that ``cyclelife predict --report`` writes, and its figure."""

import base64
import io
from collections.abc import Sequence
from functools import cache
from html import escape
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from analysis.data.catalogue import load_catalogue
from analysis.data.cell import VOLTAGE_GRID_V, Cell
from analysis.data.cleaning import clean
from analysis.data.exports.names import printable
from analysis.features import horizons, trends
from analysis.features.areas import AREA_LOSS, AREA_LOSSES
from analysis.features.curves import PREDICTION_CYCLE, REFERENCE_CYCLE, area_over_voltage
from analysis.features.store import read_table
from analysis.features.table import by_cycle
from analysis.files import write_text
from analysis.prediction.predict import Prediction
from analysis.prediction.recommended import training_features
from analysis.report.plots import plain_log_ticks
from analysis.report.style import BLUE, VERMILION, new_figure

# A cell's name, its measurements, and its prediction or the reason why it has none.
Entry = tuple[str, Cell | None, Prediction | str]

FIGURE_ALT = (
    "Four plots of one cell against the training cells in grey: its discharge curves, their "
    "change over voltage, the area that they lose cycle by cycle, and its predicted life."
)
_TRAINING_GREY = "#bbbbbb"
_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; max-width: 54rem; margin: 2rem auto; padding: 0 1rem;
  overflow-wrap: anywhere; }
table { border-collapse: collapse; width: 100%; }
th, td { border-bottom: 1px solid #ccc; padding: .3rem .5rem; text-align: left; }
img { max-width: 100%; } .problem { color: #a33a00; font-weight: 600; }
"""


@cache
def _training_changes() -> tuple[pd.DataFrame, pd.DataFrame]:
    at_100 = horizons.at_horizon(read_table(horizons.HORIZONS.name), PREDICTION_CYCLE)
    losses = by_cycle(read_table(AREA_LOSSES.name), AREA_LOSS).loc[:, :PREDICTION_CYCLE]
    return at_100[list(horizons.DELTA_Q_BANDS)], losses


def against_training(cell: Cell, prediction: Prediction) -> Figure:
    curves_ah = clean(cell, PREDICTION_CYCLE).capacity_curves_ah
    early_ah = curves_ah.loc[:REFERENCE_CYCLE].iloc[-1]
    late_ah = curves_ah.iloc[-1]
    training, (bands_ah, losses_ah_v) = training_features(), _training_changes()
    grey: dict = {"color": _TRAINING_GREY, "linewidth": 0.6, "zorder": 1}

    figure = new_figure(5.8)
    (shape, change), (course, life) = figure.subplots(2, 2)
    shape.plot(early_ah, VOLTAGE_GRID_V, color=BLUE, linestyle="--", label=f"cycle {early_ah.name}")
    shape.plot(late_ah, VOLTAGE_GRID_V, color=VERMILION, label=f"cycle {late_ah.name}")
    shape.plot(0.4 * training["capacity_ah"], training["plateau_v"], ".", **grey)
    ends = (training["capacity_ah"], np.full(len(training), VOLTAGE_GRID_V[-1]))
    shape.plot(*ends, ".", label="training cells: plateau, end", **grey)
    shape.set(xlabel="Charge delivered (Ah)", ylabel="Voltage (V)", title="Discharge curves")
    shape.legend(loc="center left")

    change.plot(horizons.BAND_VOLTAGES_V, 1000 * bands_ah.T, **grey)
    change.plot(VOLTAGE_GRID_V, 1000 * (late_ah - early_ah), color=VERMILION)
    change.set(xlabel="Voltage (V)", ylabel="ΔQ (mAh)", title="The later curve minus the earlier")

    later_ah = curves_ah.loc[REFERENCE_CYCLE:]
    course.plot(1000 * losses_ah_v.T, **grey)
    own_ah_v = area_over_voltage(early_ah.to_numpy() - later_ah.to_numpy())
    course.plot(later_ah.index, 1000 * own_ah_v, color=VERMILION)
    course.set(xlabel="Cycle", ylabel="Area lost (mAh·V)", title="Ageing, cycle by cycle")

    life.plot(100 * 10 ** training[trends.SPREAD], load_catalogue()["cycle_life"], ".", **grey)
    spread_percent = 100 * 10 ** trends.trends_of(curves_ah)[trends.SPREAD]
    life.plot([spread_percent] * 2, [prediction.low, prediction.high], "_-", color=VERMILION)
    life.plot(spread_percent, prediction.cycle_life, "o", color=VERMILION)
    life.set(xscale="log", yscale="log", title="Predicted life and its 90% interval")
    life.set(xlabel="Spread of ΔQ(V) (% of capacity)", ylabel="Life (cycles)")
    plain_log_ticks(life.xaxis)
    plain_log_ticks(life.yaxis)
    return figure


def write_report(path: Path, entries: Sequence[Entry]) -> None:
    rows, sections = [], []
    for number, (name, cell, result) in enumerate(entries):
        title = escape(printable(name))
        if isinstance(result, str) or cell is None:
            facts = '<td colspan="3" class="problem">No prediction</td>'
            body = f'<p class="problem">{escape(str(result))}</p>'
        else:
            verdict = "<td>yes</td>" if result.in_domain else '<td class="problem">no</td>'
            facts = f"<td>{result.cycle_life}</td><td>{result.low} to {result.high}</td>{verdict}"
            body = _section(cell, result)
        rows.append(f'<tr><td><a href="#cell-{number}">{title}</a></td>{facts}</tr>')
        sections.append(f'<h2 id="cell-{number}">{title}</h2>{body}')
    write_text(
        path,
        '<!doctype html><html lang="en"><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        '<meta name="cyclelife-report-version" content="1">'
        f"<title>Predicted cycle life</title><style>{_STYLE}</style><h1>Predicted cycle life</h1>"
        "<p>Life is the number of cycles to 0.88 Ah, predicted by cyclelife from the first 100. "
        "The training cells, in grey, are 124 LFP/graphite cells measured by Severson, Attia et "
        "al. (2019).</p><table><tr><th>Cell</th><th>Life (cycles)</th><th>90% interval</th>"
        f"<th>In domain</th></tr>{''.join(rows)}</table>{''.join(sections)}</html>\n",
    )


def _section(cell: Cell, result: Prediction) -> str:
    picture = io.BytesIO()
    against_training(cell, result).savefig(picture, format="png", dpi=120)
    encoded = base64.b64encode(picture.getvalue()).decode()
    doubt = '<p class="problem">Unlike the training cells: do not rely on these numbers.</p>'
    return (
        f"<p>{result.cycle_life} cycles, with a 90% interval of {result.low} to {result.high}.</p>"
        + ("" if result.in_domain else doubt)
        + f"<ul>{''.join(f'<li>{escape(warning)}</li>' for warning in result.warnings)}</ul>"
        + f'<img alt="{FIGURE_ALT}" src="data:image/png;base64,{encoded}">'
    )
