"""The pipeline from bytes to rows. Nothing here does I/O or knows of a device.

`keys` makes events of bytes, `editing` makes a draft of events, and `display` makes rows of a
draft. The three share what is beside them: text, clusters, results and dialects' rules.
"""
