"""Where keys come from and where a field is drawn.

    window ──► process ◄── inline ◄── network, fallback

An arrow is an import, and there are no others: a curses window knows nothing of a Terminal.
`platform` says which of them can work here. Modules that need POSIX refuse Windows at their top,
which also keeps a type checker for that platform out of them.
"""
