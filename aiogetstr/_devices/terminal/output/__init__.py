"""Sharing a Terminal with other writers."""
