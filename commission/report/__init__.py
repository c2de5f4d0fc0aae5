"""Documents and pictures for people to take away."""
