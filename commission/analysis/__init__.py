"""From a recording to the as-built machine, compared with the design."""
