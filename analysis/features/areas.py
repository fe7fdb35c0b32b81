"""ΔA: how much area the discharge curve has lost since cycle 10 (Xiong et al., 2023)."""

from analysis.data.cell import Cell
from analysis.data.cleaning import NEIGHBOURHOOD_CYCLES, clean
from analysis.features.curves import REFERENCE_CYCLE, area_over_voltage, delta_q_ah
from analysis.features.table import FeatureTable, per_cycle_name

AREA_LOSS = "area_loss_ah_v"
LAST_CYCLE = 260


def area_loss_ah_v(cell: Cell, earlier_cycle: int, later_cycle: int) -> float:
    """The earlier curve's area minus the later's, knowing nothing after the later cycle."""
    known = clean(cell, later_cycle)
    return float(-area_over_voltage(delta_q_ah(known, later_cycle, earlier_cycle)))


def area_losses(cell: Cell) -> dict[str, float]:
    """``area_loss_ah_v`` from cycle 10 to each later cycle."""
    curves_ah = cell.capacity_curves_ah.loc[REFERENCE_CYCLE:LAST_CYCLE]
    areas = dict(zip(curves_ah.index, area_over_voltage(curves_ah.to_numpy()), strict=True))
    # Cleaning anew for every cycle is slow, and changes something only near a broken curve.
    broken = [r.cycle for r in clean(cell, LAST_CYCLE).repairs if r.rule == "broken curve"]
    near = {cycle + step for cycle in broken for step in range(NEIGHBOURHOOD_CYCLES)}
    return {
        per_cycle_name(AREA_LOSS, cycle): area_loss_ah_v(cell, REFERENCE_CYCLE, cycle)
        if cycle in near or REFERENCE_CYCLE in broken
        else areas[REFERENCE_CYCLE] - areas[cycle]
        for cycle in curves_ah.index[1:]
    }


AREA_LOSSES = FeatureTable("area_losses", area_losses)
