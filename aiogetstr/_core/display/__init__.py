"""Turns what a read wants shown (a Picture) into rows of cells (a Frame), for any device.

- `frame` defines Picture, Grid, Row and Frame.
- `compose` stacks the parts of the field, and shares out its height. Start there.
- `layout` places the prompt and the draft, and scrolls one long line. `lines` scrolls several, and
  both have `flow` break text into rows.
- `prompt`, `menu` and `status` make the rows of those parts.
- `codes` knows colour codes, and `colours` applies them to a highlighted draft and to output.
- `ansi` has the escape codes that devices draw with.
"""
