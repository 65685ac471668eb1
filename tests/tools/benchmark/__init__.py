"""Run with `python -m tests.tools.benchmark`. docs/benchmark.md gives the method."""
