"""The process's Terminal wherever the loop cannot watch its input: whole lines, from a thread.

`need` says where that is. `console` asks a person, through `input` and `getpass`, and `stream`
reads data; both block in the `worker`. `port` makes a Terminal of either, and `sigint` gives it
`interruptible` blocks.
"""
