"""The process's own Terminal.

- `port` has LocalPort, which all local inputs share, and keeps track of the open ones.
- `tty_port` adds what a tty needs: modes, signals and job control.
- `pipe_port` serves a pipe or a file.
"""
