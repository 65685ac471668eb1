"""The text being edited, and what is remembered of it."""
