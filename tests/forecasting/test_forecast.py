import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analysis import CycleLifeError, forecast
from analysis.forecasting.curve import knee_cycle
from analysis.forecasting.fade import EndOfLife, fade_of
from analysis.forecasting.history import history_of
from analysis.forecasting.learning import Forecaster
from analysis.forecasting.outlook import Outlook
from tests.support.fades import cell_of, fading, study_of

LIMIT = "1.6Ah"


def run(cells, **options):
    return forecast(cells, LIMIT, **{"backtest": False} | options)


def misses(result, lives):
    """The mean error of the running cells, and the share of their intervals that hold."""
    running = [cell for cell in result.cells if not cell.finished]
    assert running
    assert all(c.cycles_run < c.low <= c.cycle_life <= c.high for c in running)
    error = np.mean([abs(cell.cycle_life / lives[cell.name] - 1) for cell in running])
    return error, np.mean([cell.low <= lives[cell.name] <= cell.high for cell in running])


@pytest.mark.parametrize(
    ("life", "options", "worst_error"),
    [
        (800, {"shape": "square root", "noise": 0.0005}, 0.03),
        (50, {"noise": 0.001}, 0.05),
        (10_000, {"shape": "knee", "noise": 0.002, "every": 4}, 0.08),
        (200, {"noise": 0.002, "rests": True}, 0.1),
        (2000, {"shape": "knee", "noise": 0.001, "every": 100}, 0.1),
    ],
)
def test_any_shape_and_length_of_life_is_learnt(life, options, worst_error):
    cells, lives = study_of(20, life, **options)
    result = run(cells)
    error, held = misses(result, lives)
    assert error < worst_error
    assert held >= 0.8
    for cell in result.cells:
        assert not cell.finished or cell.cycle_life == pytest.approx(lives[cell.name], rel=0.07)


@pytest.mark.parametrize(
    ("shape", "worst_error"), [("square root", 0.1), ("line", 0.1), ("knee", 1)]
)
def test_with_no_finished_cell_the_fade_is_extrapolated_and_the_interval_holds(shape, worst_error):
    cells, lives = study_of(10, 600, (0.35, 0.55), shape=shape, noise=0.0005)
    result = run(cells, backtest=True)
    error, held = misses(result, lives)
    assert error < worst_error
    assert held >= 0.9
    assert {cell.basis for cell in result.cells} == {"extrapolation"}
    assert "extrapolate" in result.warnings[0]
    assert result.error_percent is None


def test_the_forecast_does_not_swing_with_each_recovery_after_a_rest():
    cycles = np.arange(1, 91)
    # Every 15 cycles a rest gives back 4%, for a few cycles. The trend ends at cycle 100.
    capacities_ah = 2 - 0.004 * cycles + 0.08 * np.exp(-((cycles + 10) % 15) / 4)
    for last in range(50, 66):
        (cell,) = run([cell_of("a", cycles[:last], capacities_ah[:last])]).cells
        assert cell.low <= 104 <= cell.high
        assert cell.cycle_life == pytest.approx(104, rel=0.4)


def test_a_fade_that_stopped_quickening_is_within_the_interval():
    cycles = np.arange(1, 301)
    # Flat until cycle 200, and then straight to the limit at cycle 1000.
    (cell,) = run([cell_of("a", cycles, np.interp(cycles, [200, 1000], [2, 1.6]))]).cells
    assert cell.cycle_life < 1000 < cell.high


def test_a_line_is_not_taken_for_a_public_cell_of_its_size():
    cycles = np.arange(1, 400)
    (cell,) = forecast(cell_of("a", cycles, 1.08 - cycles / 5000), "0.88Ah").cells
    assert (cell.basis, cell.knee_cycle) == ("extrapolation", None)
    assert cell.cycle_life == pytest.approx(1000, rel=0.03)


def test_cells_far_beyond_the_finished_ones_may_age_in_another_way():
    harsh = [fading(f"harsh{n}", 280 + 10 * n, 500, noise=0.001) for n in range(5)]
    mild = [fading(f"mild{n}", 1000, 500, "knee", noise=0.001) for n in range(3)]
    for cell in run(harsh + mild).cells[5:]:
        assert cell.low <= 1000 <= cell.high
        assert "far outlive" in cell.warnings[0]


def test_a_cell_that_has_just_started_gets_the_others_lives():
    finished = [fading(f"c{n}", 700 + 40 * n, 2000, "knee") for n in range(6)]
    young = run([*finished, fading("young", 800, 4, "knee")]).cells[-1]
    assert young.low < 700 < young.cycle_life < 900 < young.high


def test_a_cell_that_has_not_faded_gets_no_life():
    flat = cell_of("flat", np.arange(1, 200), np.full(199, 2.0))
    (cell,) = run([flat], target=500).cells
    assert (cell.cycle_life, cell.low, cell.high, cell.pass_probability) == (None,) * 4
    assert cell.decision == "keep running"
    assert run([flat], target=150).cells[0].pass_probability == 1


def test_no_later_cycle_reaches_a_state():
    cell = fading("a", 500, 600, "knee", noise=0.002, rests=True)
    fade = fade_of(cell, EndOfLife.parse("80%"))
    history = history_of(fade)
    for place, cycle in enumerate(history.cycles):
        cut = fade_of(cell.up_to(cycle), EndOfLife.parse("80%"))
        assert np.array_equal(history_of(cut).rows[-1], history.rows[place], equal_nan=True)


def test_a_backtest_does_not_know_the_life_that_it_forecasts():
    cells, _ = study_of(12, 300, shape="knee", noise=0.001)
    before = run(cells, backtest=True).backtest
    name = before["name"].iloc[0]
    place = [cell.name for cell in cells].index(name)
    # Another ending, with the same life and so the same landmarks.
    summary, life = cells[place].summary.copy(), before["life"].iloc[0]
    summary.loc[int(0.7 * life) : life - 6] -= 0.01
    cells[place] = replace(cells[place], summary=summary)
    after = run(cells, backtest=True).backtest
    own = before["name"] == name
    early = own & (before["cycles_run"] < int(0.7 * life))
    pd.testing.assert_frame_equal(before[early], after[early])
    assert not before[own].equals(after[own])


def test_taking_a_cell_back_out_equals_learning_without_it():
    cells, _ = study_of(6, 300, (3, 4), shape="knee", noise=0.002)
    histories = [history_of(fade_of(cell, EndOfLife.parse(LIMIT))) for cell in cells]
    with_it, without = Forecaster(histories, None), Forecaster(histories[1:], None)
    taken_out = [outlook.centre for outlook in with_it.replay(histories[0])]
    # Not to the last digit, since the inputs are centred on all of a study's cells.
    assert taken_out == pytest.approx(
        [each.centre for each in without.replay(histories[0])], abs=0.01
    )
    assert taken_out != pytest.approx(
        [o.centre for o in with_it.replay(replace(histories[0]))], abs=0.01
    )


def test_chances_and_quantiles_are_one_distribution():
    outlook = Outlook(500, -0.5, 0.2, 0.4, 8, alive_at=750)
    quantiles = np.array([0.05, 0.3, 0.5, 0.95])
    assert outlook.chance_of_reaching(outlook.life(quantiles)) == pytest.approx(1 - quantiles)
    assert outlook.life(0) == pytest.approx(750)
    assert Outlook(500, 0, 0.2, 0.4, 8).median == pytest.approx(1000)


def test_the_decisions_follow_the_target():
    finished = [fading(f"c{n}", 400 + 40 * n, 900, noise=0.001) for n in range(7)]
    lives_and_runs = {
        "past": (800, 560),
        "good": (700, 400),
        "bad": (380, 250),
        "close": (505, 200),
    }
    running = [fading(name, *each, noise=0.001) for name, each in lives_and_runs.items()]
    cells = run(finished + running, target=505).cells
    assert [cell.decision for cell in cells[:7]] == ["failed"] * 3 + ["passed"] * 4
    assert [cell.decision for cell in cells[7:]] == [
        "stop: passed",
        "stop: will pass",
        "stop: will fail",
        "keep running",
    ]


def test_the_knee_of_two_lines_is_their_joint_and_other_shapes_have_none():
    cycles = np.arange(1.0, 1001)
    assert knee_cycle(
        cycles, np.interp(cycles, [1, 640, 1000], [1, 0.96, 0.8]), 1000
    ) == pytest.approx(640, abs=3)
    assert knee_cycle(cycles, 1 - cycles / 5000, 1000) is None
    assert knee_cycle(cycles, 1 - cycles**0.5 / 150, 1000) is None


@pytest.mark.parametrize("shape", ["square root", "line", "knee"])
def test_the_fade_curve_follows_the_truth_to_the_limit(shape):
    finished = [fading(f"c{n}", 500 + 40 * n, 900, shape, noise=0.0005) for n in range(6)]
    cell = run([*finished, fading("a", 600, 330, shape, noise=0.0005)]).cells[-1]
    curve = cell.fade_curve.loc[:600]
    truth = fading("a", 600, 600, shape).summary["discharge_capacity_ah"][curve.index]
    assert np.abs(curve["capacity_ah"] - truth).loc[:500].max() < 0.02
    assert truth.between(curve["low_ah"] - 0.005, curve["high_ah"] + 0.005).all()
    assert cell.fade_curve["capacity_ah"].iloc[-1] == pytest.approx(1.6)
    assert (cell.knee_cycle is None) == (shape != "knee")


def test_a_protocol_with_no_finished_cell_can_be_best():
    lives = {f"{p}{n}": life + 15 * n for p, life in (("a", 300), ("b", 520)) for n in range(4)}
    cells = [fading(name, life, 420, noise=0.001) for name, life in lives.items()]
    result = run(cells, protocols={name: name[0] for name in lives})
    best, other = result.protocols
    assert (best.name, best.finished, other.finished) == ("b", 0, 4)
    assert best.low < 542 < best.high
    assert other.cycle_life == pytest.approx(322, abs=2)
    assert best.best_probability > 0.95
    assert "The best is b" in result.ranking


def test_the_intervals_of_protocols_hold_their_typical_lives():
    random = np.random.default_rng(0)
    typical = {f"p{n}": 150 * random.lognormal(0, 0.2) for n in range(20)}
    cells = [
        fading(f"{name} {twin}", life * random.lognormal(0, 0.08), random.uniform(60, 190))
        for name, life in typical.items()
        for twin in range(2)
    ]
    ranked = run(cells, protocols={cell.name: cell.name.split()[0] for cell in cells}).protocols
    assert np.mean([each.low <= typical[each.name] <= each.high for each in ranked]) >= 0.8
    assert np.median([each.high / each.low for each in ranked]) < 1.4


def test_like_protocols_cannot_be_told_apart():
    lives = {"a0": 300, "a1": 340, "a2": 320, "b0": 305, "b1": 345, "b2": 315}
    cells = [fading(name, life, 420) for name, life in lives.items()]
    result = run(cells, protocols={name: name[0] for name in lives})
    assert [each.best_probability for each in result.protocols] == pytest.approx(
        [0.5, 0.5], abs=0.08
    )
    assert "cannot be told apart" in result.warnings[0]


def test_tests_that_the_cycler_ended_at_the_limit_are_finished():
    brink = [fading(f"c{n}", life, life - 1) for n, life in enumerate((500, 600))]
    assert [(c.finished, c.cycle_life) for c in run(brink).cells] == [(True, 500), (True, 600)]
    by_chance = run([brink[0], fading("crossed", 400, 450)]).cells[0]
    assert not by_chance.finished
    assert by_chance.low == 500 <= by_chance.high < 510
    two_cyclers = run([*brink, *(fading(f"crossed{n}", 400, 450) for n in range(3))])
    assert all(cell.finished for cell in two_cyclers.cells)


def changed(cell, cycles, factor):
    summary = cell.summary.copy()
    summary.loc[cycles] *= factor
    return replace(cell, summary=summary)


def test_steps_in_a_record_are_named_and_stop_no_test():
    cell = fading("a", 600, 300, noise=0.0005)
    (dipping,) = run([changed(cell, slice(295, None), 0.75)], target=320).cells
    assert (dipping.finished, dipping.decision) == (False, "keep running")
    assert dipping.cycle_life == pytest.approx(600, rel=0.1)
    result = run([changed(cell, slice(250, None), 0.75), fading("b", 600, 300)])
    assert (result.cells[0].cycle_life, result.cells[1].basis) == (250, "extrapolation")
    assert "sudden step" in result.cells[0].warnings[0]
    assert "in one unit" in run([changed(cell, slice(200, None), 1000)]).errors["a"]


@pytest.mark.parametrize(
    ("text", "limit_ah"), [("80%", 1.6), ("87,5 %", 1.75), ("0.88Ah", 0.88), ("880 mah", 0.88)]
)
def test_the_end_of_life_is_read_with_its_unit(text, limit_ah):
    assert EndOfLife.parse(text).limit_ah(2) == pytest.approx(limit_ah)


@pytest.mark.parametrize("text", ["0.8", "20%", "100%", "0Ah", "-1Ah", "nan%"])
def test_an_ambiguous_end_of_life_is_refused(text):
    with pytest.raises(CycleLifeError, match="The end of life is"):
        EndOfLife.parse(text)


def test_what_is_past_the_limits_is_refused():
    cell = fading("a", 100, 50)
    with pytest.raises(CycleLifeError, match="the limit is 2000"):
        run([cell] * 2001)
    with pytest.raises(CycleLifeError, match="whole number"):
        run([cell], target=0)
    assert "at least two" in run([cell.up_to(1)]).errors["a"]
    assert "cannot end at 3 Ah" in forecast(cell, "3Ah").errors["a"]


@given(st.lists(st.integers(0, 10**6), min_size=1, max_size=4))
def test_any_records_give_an_ordered_forecast_or_a_reason(seeds):
    cells = []
    for seed in seeds:
        random = np.random.default_rng(seed)
        count = random.choice([2, 3, 5, 9, 12, 30, 200])
        cycles = np.cumsum(random.integers(1, random.choice([2, 4, 300]), count))
        fall = random.choice([-0.1, 0, 0.1, 0.5, 1.5]) * np.linspace(0, 1, count)
        noise = random.choice([0, 0.001, 0.1]) * random.standard_t(2, count)
        cells.append(cell_of(str(seed), cycles, 2 - fall + noise))
    with np.errstate(divide="raise", invalid="raise"):
        result = run(
            cells,
            target=300,
            backtest=True,
            protocols={cells[0].name: "p"} if len(set(seeds)) == len(seeds) else None,
        )
    json.dumps(result.to_dict(), allow_nan=False)
    assert len(result.cells) + len(result.errors) == len(cells)
    for cell in result.cells:
        if not cell.finished and cell.cycle_life:
            assert cell.cycles_run < cell.low <= cell.cycle_life <= cell.high
