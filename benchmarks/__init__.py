"""Measurements of speed, accuracy and load. `python -m benchmarks` prints them as tables."""
