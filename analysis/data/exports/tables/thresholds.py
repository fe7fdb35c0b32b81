"""Every number by which this stage opens a table, and why it has that value."""

# Text
HEAD_BYTES = 1 << 19  # The rows in which a header is looked for, at 500 bytes each.
BLOCK_BYTES = 1 << 19  # Parsed at a time: large enough to be quick, and small in memory.
UNCOUNTED_BYTES = 100_000_000  # A larger file's lines are counted before it takes any memory.
REUSED_BYTES = 1 << 22  # Fresh memory for each block would take as long as parsing it.
LONGEST_LINE_BYTES = 1 << 22  # No table has longer lines.
MOST_THREADS = 4  # Beyond these, the disk is the limit.
SNIFFED_BYTES = 4000  # Enough to tell text from binary, and one format from another.
BINARY_SHARE = 0.02  # A text has fewer control characters, even after a crash.
WIDE_TEXT_BYTES = 400  # The start of a header, which shows the width of its characters.
WIDE_TEXT_SHARE = 0.7  # In UTF-16 every second byte is zero, except in Chinese headings.
SAMPLE_ROWS = 50  # Enough to tell a column's form, or a file's separator.
DECIMAL_ROWS = 200  # Enough to get past an opening rest, whose numbers may all be whole.

# Headings
LONGEST_HEADING = 80  # More is a sentence.
MOST_LISTED = 40  # A message with more headings is not read.
MOST_THERMOMETERS = 16  # Each costs memory. Any more are only named.
FEWEST_SERIES_ROWS = 10  # Fewer rows, in a file or in a cycle, are settings or a summary.
CYCLES_A_ROW = 0.15  # A summary has a row for each cycle, or for each of its few steps.
NARROWEST_EXPORT = 6  # A log of the room's climate has fewer columns.

# Values
DATE_PERIOD_ROWS = 256  # In a long table, dates are kept once in so many rows,
DATED_ROWS = 16  # in runs of these, as they take 80 bytes each.
LONGEST_DURATION_DAYS = 20 * 365  # A workbook stores a duration as a date soon after its epoch.
LONGEST_TEXT = 40  # Parquet repeats a long text at no cost, and none that we read is long.
WHOLE_TABLE_SHARE = 0.999  # Access leaves its count a few rows out if it is stopped as it writes.
