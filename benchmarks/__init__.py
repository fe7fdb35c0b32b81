"""Speed and memory, each beside a baseline. Run as ``python -m benchmarks.NAME``."""
