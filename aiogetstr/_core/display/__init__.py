"""Turns what a read wants shown (a Picture) into rows of cells (a Frame), for any device.

The field is all that a read shows. The draft is the text that is being edited.

- `frame` defines Picture, Grid, Row and Frame.
- `compose` stacks the parts of the field, and shares out its height. Start there.
- `layout` places the prompt and the draft. It has `paragraph` scroll one long line or `lines`
  scroll several, and both have `flow` break text into rows.
- `prompt`, `suggestion`, `menu` and `footer` make the rows of those parts.
- `status` makes the rows that a Terminal shows above the prompt.
- `codes` says what a colour code is, and `styles` what it does. `colours` applies them to a
  highlighted draft and to output.
- `ansi` has the escape codes that devices draw with.
"""
