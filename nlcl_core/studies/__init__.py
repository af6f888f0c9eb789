"""Studies: lists of scenarios, each solved alone.

Each has a generator that yields the result so far after every run, which is how the dashboard
shows progress, and a plain function that returns the last one.
"""
