"""Where keys come from and where a field is drawn.

    window ──► process ◄── inline ◄── network

An arrow is an import, and there are no others: a curses window knows nothing of a Terminal.
"""
