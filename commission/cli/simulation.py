"""Starts a simulated drive for the `demo` and `simulate` commands."""
