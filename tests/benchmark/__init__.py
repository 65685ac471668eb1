"""Run with `python -m tests.benchmark`. docs/benchmark.md gives the method."""
