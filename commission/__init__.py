"""Size a drive train, measure it, compare, and write the settings back."""
