"""Connections to remote terminals, and the telnet and SSH servers that accept them.

For any connection:

- `streams` is the link over an asyncio reader and writer.
- `sockets` sets socket options, and finds out whether a peer has left.

For both servers:

- `serving` admits clients, runs their handlers, and closes a server gracefully.
- `fairness` keeps one client's input from holding up the others.
- `limits` has the numbers for what a client may cost, and logs a client that passes them.
- `private_api` checks that a library still has the private parts that we use.

For each protocol:

- `telnet_link` and `ssh_link` are its links.
- `telnet_connection` and `ssh_connection` serve one client of our own server.
- `telnet_private_api` and `ssh_private_api` hold every use of its library's private API.
- `telnet_echo` negotiates who echoes.
"""
