"""Parameter channels: the ways in which drives pass parameters over a bus."""
