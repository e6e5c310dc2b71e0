"""The allocation methods, stacking rules and roundings, each with its label and a line on what it does."""

METHODS = {
    "least_cost": (
        "Least cost",
        "The cheapest tolerances that work, from each part’s cost curve or quoted prices.",
    ),
    "fce": (
        "Fuzzy evaluation",
        "No prices? Judge how hard each part is to make, and the hard ones get the wider tolerances.",
    ),
    "proportional": ("Proportional", "Scale all present tolerances by one factor."),
    "equal": ("Equal", "Give every part the same tolerance."),
    "precision": (
        "Precision factor",
        "Larger parts get more, by the cube root of their size, as in the ISO grades.",
    ),
    "weights": ("Weighted", "Scale the present tolerances, each with a weight of your own."),
}
STACKINGS = {
    "worst_case": ("Worst case", "Every assembly of good parts is within the limits. Safest, and dearest."),
    "rss": ("RSS", "±3σ of the linearised result is within the limits."),
    "bender": ("Bender", "RSS with a safety factor on σ."),
    "mean_shift": ("Mean shift", "RSS that allows each process mean to drift by its η."),
    "reject_rate": ("Reject rate", "The true reject rate is at most each requirement’s target ppm."),
    "cpk": ("Cpk", "The mean ± 3·Cpk·σ of the linearised result is within the limits, for each target Cpk."),
    "signed": (
        "Signed sum (unsafe)",
        "Lets one tolerance cancel another, which real parts do not. Only for reproducing Kumar’s thesis.",
    ),
}
STACKING_METHODS = {key: key for key in STACKINGS} | {
    "reject_rate": "tail",
    "cpk": "rss",
    "signed": "worst_case",
}
"""The analysis method whose figures show how each stacking rule fares."""
ROUNDINGS = {"none": "Exact", "two_digits": "Two digits", "preferred": "1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8"}
