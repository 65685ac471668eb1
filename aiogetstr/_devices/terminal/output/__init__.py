"""Sharing a Terminal with other writers.

- `file` makes a text stream of a Terminal.
- `redirect` sends `sys.stdout` and `sys.stderr` above the prompt.
- `stream_patch` replaces the methods of those streams, for `redirect`.
- `suspension` leaves the terminal to a child process or a debugger for a while.
"""
