"""How warm each part runs, and for how long it can go on."""
