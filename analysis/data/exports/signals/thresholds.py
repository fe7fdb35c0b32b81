"""Every number by which this stage judges a table's columns, and why it has that value."""

# Long files
SAMPLE_ROWS = 30_000  # Enough for any quantile or share that is judged here.
STRETCH_ROWS = 120  # Neighbouring rows are sampled together, to smooth a lagging counter.
LONG_STRETCH_ROWS = 10_000  # Or these many, to show a whole step of most tests.
DATED_ROWS = 300  # Dates are slow to parse, and these few place every row in time.
NEAR_ROWS = 5  # Each is paired with a near one, since a test may stand still between far ones.
LARGEST_NUMBER = 1e30  # Loggers write more than this for a reading that they lack.

# What no cell does, so that a unit which implies it is wrong
LARGEST_CURRENT_A = 400
LARGEST_CAPACITY_AH = 2000
LARGEST_VOLTAGE_V = 100
SMALLEST_VOLTAGE_V = 0.01
SWAPPED_LEADS_V = -0.5  # A plating half cell is negative too, but by less.
SHORTEST_STEP_S = 60  # No whole charge or discharge is quicker.
HURRIED_STEP_S = 180  # Steps this short, logged many times a second, are minutes misread.
CYCLED_SHARE = 0.1  # A voltage that moves by less than this share shows no whole step.

# Order
JITTER_S = 2.0  # A logger's channels may disagree by this much, which is no disorder.
STRAY_ROWS = 2  # Sorting two series together leaves runs as short as this,
STRAYS_PER_FALL = 4  # and far more of them than misplaced blocks do.
ROUGHER = 1.25  # Misplaced blocks may by chance join more smoothly than the true order.
MOST_DAMAGED_SHARE = 0.05  # With more unreadable values, the column is the wrong one.
MOST_DAMAGED_ROWS = 3  # Totals and comments at the foot of a short table.

# Time
DATES_S = (1e8, 1e10)  # From 1973 to 2286. A count from any other start is no date.
SPREADSHEET_DAYS = (2e4, 8e4)  # From 1954 to 2119, as a spreadsheet counts.
LONGEST_TEST_DAYS = 4000  # A column that spans more is in seconds.
COARSEST_DATE_S = 61  # A spreadsheet saves dates to the minute.
LONG_INTERVAL = 3  # Times the longest usual interval: beyond that, rows are not neighbours.
USUAL_QUANTILE = 0.99  # A few intervals in any test are pauses.
SUMMER_TIME_DAYS = 300  # Clocks go back once a year.
SPARSE_INTERVAL_S = 600  # Among longer intervals, only a regular beat shows an extra hour.
REGULAR_SHARE = 0.1  # How far such a beat may vary.
NEW_LOAD_SHARE = 0.2  # A current that changes by more from row to row is another step's.
RESTART_S = 60  # A time that starts again is logged by then, or within a few rows.
SHORTEST_STOP_S = 600  # No test is stopped and set up again in less.
CLOCK_SHARE = 0.2  # Dates are rounded, and the nearest two units differ 24-fold.
TICKING_SHARE = 0.8  # Dates that stand still more often are too coarse to be a witness.
DATE_STRIDES = (2, 20)  # Longer spans let coarse dates tick.

# Current and counters
STEADY_SHARE = 0.03  # A set current wanders by less from row to row.
UNIT_SHARE = 0.1  # A counter this near to current times time has the same unit.
DISPUTED_RATIO = 5  # No way of logging a pulsed load puts a counter further from the integral.
FEWEST_WITNESS_ROWS = 10  # Fewer steady rows say nothing of a counter,
FEWEST_WITNESS_SHARE = 0.05  # nor does a smaller share of the rows under current.
LAG_ROWS = 4  # A counter may be updated only this often,
LAG_BLOCKS = 2000  # which only a densely logged file shows.
USUAL_STEP_QUANTILE = 0.75  # Of a counter's steps, which differ with the rows' spacing.
WILD_STEP = 3  # Times that: a reset or a gap.
FEWEST_DIGITS = 3  # A current printed with more digits is within 0.5%.
ROUNDED_SHARE = 0.015  # Rounding that matters less than this is left to the reconciliation.
FEWEST_RUN_ROWS = 5  # A shorter run gives no reliable rate.
MOST_RUNS_SHARE = 0.8  # Rounding shows in nearly every run, and a pause in only a few.

# Rests
STRONG_QUANTILE = 0.95  # The working current, whatever a few spikes read.
ZERO_SHARE = 1e-3  # Of that: a cycler's accuracy, under which a current is none.
OFFSET_SHARE = 0.04  # Of that: the largest offset that a poor logger shows at rest.
OFFSET_CHARGE_SHARE = 0.1  # Of the largest step: a weak current that passes more is a step.
RELAXED_V = 0.003  # A rest moves the voltage by more, and a hold at the cut-off does not.
CUT_OFF_SHARE = 0.1  # A hold's current does not fall to this share in one row.
SETTLED_SHARE = 0.03  # Of the voltage window: the second half of a rest moves by less.
NOISE_DEVIATIONS = 7  # Median deviations, or nearly five standard ones: noise stays within.

# Direction
ONE_SIGN_SHARE = 0.002  # An unsigned current may still dip under zero in a few rows.
CONTRADICTED_SHARE = 0.01  # A state column may lag the current by a row at each step.
CLEAR_TREND_V = 0.3  # The voltage must move this far with the current to be a witness.
LARGEST_STEP_V = 0.05  # A larger move in one row is a jump between steps, and counts as this.
TURN_SHARE = 0.15  # Of the voltage window: a smaller turn is a relaxation,
SIGNED_TURN_SHARE = 0.4  # or a lighter load, which is likelier if the current has both signs.
SMALLEST_TURN_V = 0.1  # Even where the window is narrow.
JUMP_SHARE = 0.6  # Of a turn: one row's jump must not make a turn by itself.
WRONG_WAY_SHARE = 0.03  # Of the charge: a recovery or a blip passes less.
BALANCED_SHARE = 0.3  # An unsigned test has about as many steps up as down.

# Voltage
GLITCH_V = 0.01  # A steady discharge does not rise by more, noise apart.
NOTABLE_GLITCH_V = 0.05  # A smaller repair is not worth a warning.
LONGEST_GLITCH_ROWS = 3  # More cannot be interpolated over.
DROPOUT_SHARE = 0.5  # A reading that is off by this share of the current is odd,
MOST_DROPOUTS_SHARE = 0.02  # unless so many are that they are the load's pulses.
FULL_CELL_V = 2  # Above this a cell's voltage never comes near zero, or doubles.
LOST_SHARE = 0.1  # Of the usual voltage: under that, the lead is off.
ZIGZAG_SHARE = 0.4  # Noise turns the voltage round in two rows of three, and a curve in none.
SPARSE_VOLTAGE_ROWS = 10  # A gap this often means that voltage is logged less often.

# Temperature
POSSIBLE_C = (-80, 200)  # An open thermocouple reads far outside this.
KELVIN = (220, 400)  # With no unit, a number in this range is in kelvins.
NEAR_ZERO_C = 5  # An unplugged input reads exactly 0. A real 0 °C has readings near it.
UNPLUGGED_SHARE = 0.9  # One that reads exactly 0 in more of its rows is tried last.

# Several cells
FEWEST_ROWS_A_CELL = 10  # A column that changes more often counts rows, whatever its heading.
MOST_INTERLEAVED = 8  # Cells on one cycler's module.
FEWEST_SWAPS = 10  # A few jumps are glitches,
SWAP_SHARE = 0.04  # and so are jumps in a smaller share of the rows.
SWAP_V = 0.05  # Two cells differ by more somewhere in a cycle.
SWAP_SCATTER = 0.1  # Two curves part smoothly, while noise differs from jump to jump.
HUM_RATIO = 1.6  # A sine's large steps are 1.4 times its usual ones.
OWN_ROW_SHARE = 0.4  # A cell's own last row is this much nearer than its neighbour's.
SMALLEST_SWAP_V = 0.001  # Cells logged in turn differ by at least this in most rows.
SAME_TIME_S = 0.001  # No cycler logs one cell faster.
SAME_TIME_SHARE = 0.3  # Cells logged together share their times in half of the rows or more.
SAME_CURRENT_SHARE = 0.002  # Two channels set to one current agree within this.
WHOLE_TEST_SHARE = 0.8  # A time that goes back by this share of the test is another test.

# Files
REPEATED_SHARE = 0.9  # Saving with fewer digits changes a few of the rows that two files share.
REPEATED_DIGITS = {"time": 1, "voltage": 3}  # The digits that any export keeps.
EDGE_ROWS = 3  # The rows at a file's edge that are compared with its neighbour's.
