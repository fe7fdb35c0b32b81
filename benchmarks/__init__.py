"""Speed and memory, each beside a baseline in the same run. Run as ``python -m benchmarks.NAME``."""
