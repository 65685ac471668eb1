"""Waiting for keys on an event loop, whatever the device."""
