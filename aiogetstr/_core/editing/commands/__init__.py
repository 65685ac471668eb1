"""Readline's commands, but for vi's."""
