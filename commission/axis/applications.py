"""The shock class of each kind of driven machine, after Bauer's table. A rough guide only."""

from commission.axis.fields import plain_word

# fmt: off
_BY_INDUSTRY = {
    "construction": {
        "II": "construction lifts, concrete mixers, road construction machinery",
    },
    "chemical": {
        "I": "stirrers (light media), centrifuges (light)",
        "II": "cooling drums, mixers, stirrers (viscous media), drying drums, centrifuges "
            "(heavy)",
    },
    "conveying": {
        "I": "belt conveyors (bulk material), flour bucket conveyors",
        "II": "hauling winches, apron conveyors, belt conveyors (piece goods), bucket belt "
            "conveyors, chain conveyors, circular conveyors, freight lifts, passenger "
            "lifts, flat belts, screw conveyors, gravel bucket conveyors, steel belt "
            "conveyors",
        "III": "conveying machines, inclined lifts",
    },
    "blowers": {
        "I": "blowers (axial and radial)",
        "II": "roots blowers, cooling tower fans, suction blowers",
    },
    "rubber": {
        "II": "calenders, mixers",
        "III": "extruders, kneaders, rolling mills",
    },
    "timber": {
        "I": "woodworking machinery",
        "II": "planers",
        "III": "debarking drums, saw frames",
    },
    "cranes": {
        "I": "luffing mechanisms, hoisting mechanisms",
        "II": "slewing mechanisms, jib mechanisms",
        "III": "traversing mechanisms",
    },
    "plastics": {
        "II": "extruders, calenders, mixers, grinders and pulverisers",
    },
    "metalworking": {
        "I": "countershafts and driveshafts, machine tools (ancillary)",
        "II": "plate bending machines, shears, machine tools (principal)",
        "III": "plate straightening machines, hammers, planers, presses, forging presses, "
            "punches",
    },
    "food": {
        "I": "filling machines, packaging machines",
        "II": "kneading machines, mashing machines, sugar cane cutters, sugar beet cutters, "
            "sugar beet washers",
        "III": "sugar cane mills",
    },
    "paper": {
        "II": "hollander, calender",
        "III": "couching, smoothing rolls, pulp grinder, wet presses, shredders, suction "
            "presses, suction rolls, drying rolls",
    },
    "stone": {
        "III": "crushers, rotary kilns, hammer mills, tube mills, beating mills, tile and "
            "block presses",
    },
    "fabrics": {
        "II": "winders, printing and dyeing machines, tanning vats, shredders, looms",
    },
    "rolling mills": {
        "II": "plate turners, wire drawing machines, winders (strip and wire), chain "
            "transports, cooling beds, cross transports, roller tables (light), roll "
            "straighteners, trimming shears, roll adjustment devices",
        "III": "plate shears, billet presses, billet and slab lines, billet conveyors, "
            "descaling machines, sheet metal mills, plate mills, cold rolling mills, billet"
            " shears, roller tables (heavy), tube welders, cropping shears, continuous "
            "casting machines, manipulators",
    },
    "laundry": {
        "II": "drum dryers, washing machines",
    },
    "water": {
        "II": "centrifugal aerators, archimedes screw",
    },
}
# fmt: on
SHOCK_CLASSES = {
    f"{industry}: {machine}": shock_class
    for industry, classes in _BY_INDUSTRY.items()
    for shock_class, names in classes.items()
    for machine in names.split(", ")
}


def shock_class_of(application: str) -> str | None:
    """The industry may be left out. The harshest class then counts."""
    wanted = plain_word(application)
    fitting = (c for name, c in SHOCK_CLASSES.items() if wanted in (name, name.split(": ")[1]))
    return max(fitting, default=None)
