"""History and its files.

`history` is the public class. The rest is imported only when it is given a path: `store` decides
when to append and when to cut, `formats` knows the bytes, and `disk` writes them safely.
"""
