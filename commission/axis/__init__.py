"""What an axis file says, in SI units."""
