"""The public functions and classes, and finding the device for a call's `win`."""
