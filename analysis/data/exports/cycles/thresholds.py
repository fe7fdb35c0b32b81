"""Every number by which this stage cuts rows into cycles, and why it has that value."""

# Pauses
LONG_PAUSE_S = 1800  # A lone gap this long is a pause, whatever the voltage does,
LONG_PAUSE_INTERVALS = 20  # if it is also this many times a long interval of its kind,
LONG_INTERVAL_QUANTILE = 0.9  # which is this quantile of them.
LONE_GAP = 5  # Times the intervals beside it. A slow check-up has many long intervals in a row.
SHORTEST_PAUSE_S = 60  # A shorter gap holds too little charge to matter.
SLOPE_ROWS = 8  # On either side of a gap: enough for a slope, and near enough to apply.
CLEAR_GAP = 4  # Times the longest row, and the noise: less could not show in the voltage.
PAUSED_SHARE = 0.4  # Of the move that the slope predicts: a plateau flattens it no further.
LARGEST_RECOVERY_V = 0.15  # A voltage that comes back by more was recharged.

# Charge
HELD_V = 0.003  # A voltage that a cycler holds stays within this.
STEP_START_RATIO = 2.5  # A row that shows this much more jump than drift came after the start.
ENDS_ONLY_SHARE = 0.7  # With a new load in this share of the rows, each row ends a leg.
COUNTER_LAG_S = 10  # A counter can lag the cycler's other readings.
COUNTER_STEPS_AH = (1e-2, 1e-3, 1e-4)  # Finer rounding does not show in a capacity.
ROUNDING_STEPS = 1.2  # A rounded counter strays from the integral by one step, and a little.
RESET_SHARE = 0.25  # A counter that falls at this share of the load's changes resets with each.

# Discharges
SMALLEST_STEP = 0.05  # Of a typical discharge: anything smaller must show that it is no pulse.
SMALLEST_LEG = 0.02  # Of its discharge: less, at another current, is a pulse before it.
SMALLEST_FALL_V = 0.005  # Under any real discharge, the voltage falls by more.
LARGEST_TOP_OFF = 0.4  # Of the discharge before: the most that a rest gives back.
LARGEST_PULSE = 0.01  # Of the charge before: the most that a resistance pulse takes,
LONGEST_PULSE_S = 2  # and the longest that it lasts at the end of a cycle.
RECHARGED_SHARE = 0.5  # A cycle is charged by at least this share of what it gives. Braking isn't.
MOST_RETURNED = 1.1  # Two discharges that return no more than this of one charge are one.
CUTOFF_SHARE = 0.08  # Of the voltage window: sparse logging may stop this far from the cut-off.
EXTREME_SHARE = 0.05  # Of the charge: the last legs of a drive cycle, which show its cut-off.
FRESH_SHARE = 0.3  # Of the window: a voltage that leaps by more was recharged, off the record,
SMALLEST_FRESH_V = 0.1  # and a rest alone gives back less than this.
LIGHTER_LOAD = 0.7  # Under this share of the last current, the leap must be twice as large.
MOST_PLAIN_LEGS = 4  # A discharge with more changes of load is a pulsed one or a drive cycle.
SAME_CURRENT_SHARE = 0.05  # A set current is held within this.
OTHER_LOAD_SHARE = 0.2  # Noise on a set current stays within this.
LARGEST_RELAXATION_V = 0.3  # After a charge, the voltage of a resting cell falls by less,
SETTLED_SHARE = 0.05  # and its last quarter differs from its third by under this share of that.
REST_CURRENT_SHARE = 0.1  # Of the charging current: no offset is larger.
MOST_PASSES = 4  # Sizes and cut-offs settle in two.

# Cycle numbers
LAST_CYCLE = 1e7  # A larger number counts something else.
STEADY_LABEL_SHARE = 0.6  # A number may change shortly before or after a discharge's end,
STEADY_CYCLES_SHARE = 0.9  # and in a few cycles anywhere.
COUNTING_SHARE = 0.4  # A real count goes up by one in at least this share of the cycles.
SHARED_CYCLES_SHARE = 0.1  # If more cycles hold two discharges, the count is stuck.
HAD_TIME_SHARE = 0.8  # Of a usual cycle's time, for each missing one.
LONGEST_SKIP = 3  # Failed cycles take no time, but few come in a row.
MOST_STEPS_A_CYCLE = 10  # Numbers that jump by more are not those of steps.
PARTIAL_SHARE = 0.8  # A cell is shipped with less charge than this.
SLOW_SHARE = 0.6  # A first check-up, or the stage after a fast charge, has less current.
OPENING_CYCLES = 5  # Their median is the cell's early capacity.

# A test that starts again: how far the capacity may step, as a share
UNDATED_STEP = 0.001  # Set on the 124 LFP cells, to tell neighbours apart.
DATED_STEP = 0.01  # The rest that the dates show gives some capacity back.
NEW_FILE_STEP = 0.05  # A folder is one cell on the user's word.
TREND_CYCLES = 6  # On either side: enough for a fade and its scatter.
STEP_DEVIATIONS = 5  # Median deviations that scatter adds to the step,
FADE_SHARE = 0.1  # and the share by which the fade is uncertain.
SMALLEST_GAIN = 2e-4  # A new cell gains this share a cycle at first,
REOPENING_SHARE = 0.4  # and at least this share of what the first cell did.

# Curves
BATCH_CYCLES = 32  # Resampled together: few calls, on arrays that stay in the processor's cache.
BATCH_GAP_V = 1024  # Keeps their voltages apart, whatever the cell.
HOLD_TOLERANCE_V = 5e-4  # Within this of the lowest voltage, the hold has begun.
START_ROWS = 4  # The voltage may peak this late, as the load comes on.
MISSED_END_V = 0.005  # A last row that is nearer to the cut-off needs no other.
MISSED_END_ROWS = 6  # The last row's fall, times this, still reaches the cut-off in one row,
MISSED_HOLD_ROWS = 30  # or times this, where a hold shows that it was reached.
CUTOFF_QUANTILE = 0.02  # Sparse logging stops above the cut-off in most cycles.
ROUND_V = 0.05  # People set cut-offs to multiples of this.
UNFINISHED_SHARE = 0.05  # Of the window: an end this far above its neighbours' is unfinished.
SMALLEST_WINDOW_V = 0.1  # No chemistry's whole discharge spans less.
NEIGHBOURS = 9  # The cycles that give the usual end.
FEWEST_ROWS = 60  # With 30 rows, interpolation alone moved some predicted lives by a quarter.
LARGEST_BLIND_SHARE = 0.02  # More of a curve cannot be interpolated.
FROZEN_ROWS = 10  # No voltage under load stands still for longer.
NOTABLE_NOISE_V = 0.02  # A narrower band of noise does not move a prediction.
NOISIEST_SHARE = 0.5  # Of the voltage window: with a wider band of noise there is no curve.

# Summary
CHARGED_SHARE = 0.8  # The charge time is that to 80%,
LATEST_SHARE = 0.86  # and 80% of the rated capacity is up to this share of the measured one.

# Reconciliation
AGREEING_SHARE = 0.005  # Cyclers are accurate to 0.1%, so a larger gap has a cause.
UNSURE_SHARE = 0.01  # An integral that depends less on when the load changed needs no remark.
CLOCKS_SHARE = 0.02  # Dates and test time may part by this, as a cycler stops between steps.
DATED_SPAN_S = 1200  # Over less, dates that are saved to the minute show nothing.
LIKELY_HOURS = (1 / 360, 200)  # From 360C to C/200.

# Tables with one row a cycle
LARGEST_UNSTATED_AH = 400  # Few cells hold more, so a larger number with no unit is in mAh.
UNIT_STEP = 0.05  # In log10: a step within this of a thousandfold is one from Ah to mAh.
RUNNING_TOTAL = 1.8  # No capacity rises in every row, and to this many times its first value.
TOTALS_SHARE = 1e-3  # A total is this near to the sum of the rounded values above it.
