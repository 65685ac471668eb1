"""Where keys come from, and where a field is drawn.

    window ──► process ◄── terminal ◄── network, fallback

An arrow is an import, and there are no others: a curses window knows nothing of a Terminal.

- `window/` reads and draws in a curses window.
- `terminal/` is the Terminal: a field under the program's output, with no curses.
- `process/` has this process's stdin, tty and signals, which those two share.
- `network/` has the connections that a remote Terminal runs on.
- `fallback/` reads whole lines in a thread, where the loop cannot watch the input.
- `platform` says which of them can work here.

Modules that need POSIX refuse Windows at their top, which also keeps a type checker for that
platform out of them.
"""
