"""Data: a profile for each converter family, and rating tables."""
