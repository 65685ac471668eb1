"""The views of a Terminal, which draw a read's field under the application's output.

- `screen` is their base class: it writes output above the field.
- `ansi_screen` is for terminals that obey escape codes, and `plain_screens` for the others.
- `row_painter` rewrites the rows that have changed, and counts them after a resize.
- `finished_line` writes the line that a read leaves behind.
- `output_row` follows where output has stopped.
- `traits` says how terminals differ.
"""
