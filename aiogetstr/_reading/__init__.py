"""Waits for keys on an event loop, whatever the device.

One input, which outlives its reads:

- `queue` holds its unread keys. Its parts are `keyboard` (which read gets them, and how it lends
  them) and `leftovers` (what one read leaves for the next).
- `port` is all that a read asks of a device.

One read:

- `read` is the loop that every read runs. Start there.
- `key_read` reads one key. `line_read` reads one line, as a `request` says, and `waiting_line` is
  the short cut for a line that is already there.

The parts of a line read:

- `host` is what the editor calls back. `field` keeps the screen in step with the draft.
- `hooks` calls the application's functions that follow the text.
- `playback` takes a macro's keys.
"""
