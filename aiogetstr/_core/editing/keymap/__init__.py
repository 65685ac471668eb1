"""From a key to the name of its command."""
