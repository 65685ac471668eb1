"""The process's Terminal wherever the loop cannot watch its input: whole lines, from a thread.

- `need` says when the fallback is needed, and whether a person or data is behind stdin.
- `console` asks a person for lines, through `input` and `getpass`.
- `stream` reads data from `sys.stdin`.
- `worker` runs the blocking calls of those two in a thread.
- `windows_pipe` has what a pipe needs on Windows.
"""
