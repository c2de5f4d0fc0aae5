"""OPC UA on asyncua. Start at `sessions.Sessions`.

`sessions`, `names`, `readings` and `timeline` can be imported without loading asyncua.
"""
