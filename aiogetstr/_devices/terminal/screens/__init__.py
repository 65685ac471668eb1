"""Drawing a field under a Terminal's output."""
