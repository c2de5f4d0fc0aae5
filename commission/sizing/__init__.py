"""From an axis to its design: figures, checks and settings."""
