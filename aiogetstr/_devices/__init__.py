"""Curses windows, terminals, pipes, files and connections."""
