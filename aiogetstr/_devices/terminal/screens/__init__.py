"""The views of a Terminal, which draw a read's field under the application's output.

- `screen` is their base class: it writes output above the field.
- `ansi_screen` is for terminals that obey escape codes, and `plain_screens` for the others.
- `cursor` moves within the field, and `row_painter` rewrites the rows that have changed.
- `tall_prompt`, `finished_line` and `reflow` handle a prompt that is taller than the screen, the
  line that a read leaves behind, and a resize.
- `status_area` gives the status its rows, above the prompt.
- `output_row` follows where output has stopped, and `bursts` notices when it comes fast.
- `traits` says how terminals differ.
"""
