"""What every converter family does alike, in physical terms, and the PLC above it."""
