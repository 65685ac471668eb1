"""Waiting for keys on an event loop, whatever the device.

`queue` owns the state of one input, which outlives its reads. `read` is the loop that every read
runs; `line_read` (for a `request`) and `key_read` say what to do with each event, and
`waiting_line` is the short way for a line that is already there. `field` keeps the screen in step
with the draft, `text_hooks` calls what follows its text, and `hooks` awaits a late answer. `turns`
shares the loop's time, `popups` lends the input to a key binding, `playback` stops a macro that is
taken back, and `port` is all that a read asks of a device.
"""
