"""Connections to remote terminals.

`streams` is a Terminal's link over an asyncio reader and writer, with an `outbox` for large output.
`serving` is what the two servers share: admitting clients, running handlers and closing. `fairness`
keeps one client from holding up the rest. The `telnet_` and `ssh_` files each serve one protocol,
and what they use of a library beyond its documented API is in the two `_insides` files, which have
`insides` check that it is still there.
"""
