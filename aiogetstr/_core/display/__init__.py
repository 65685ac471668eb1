"""A prompt and a draft in, rows of cells out.

`layout` does the work, on what `prompt` and `styles` make of the prompt's text and colours. `ansi`
has the escape codes that devices draw with.
"""
