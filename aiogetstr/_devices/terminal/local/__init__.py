"""The process's own Terminal."""
