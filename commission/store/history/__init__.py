"""What was measured, in a file of its own: it may fill up or break, and the journal does not."""
