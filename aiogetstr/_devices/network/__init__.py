"""Connections to remote terminals.

`streams` is a Terminal's link over an asyncio reader and writer. `serving` is what the telnet and
SSH servers have in common.
"""
