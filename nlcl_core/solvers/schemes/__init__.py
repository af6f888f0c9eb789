"""The finite-volume schemes, one to a file. grid/scheme.py says what a scheme must give."""
