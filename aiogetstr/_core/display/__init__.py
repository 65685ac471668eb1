"""A prompt and a draft in, rows of cells out.

`layout` turns a Picture into a Frame; `frame` defines both. It has `paragraph` scroll one long line
or `lines` scroll several, and both have `flow` break text into rows. `trimmings` adds a suggestion
and a footer. `codes` says what a colour code is, and `styles` what it does; `prompt` and `colours`
apply them. `ansi` has the escape codes that devices draw with.
"""
