"""Prints the worst errors of the inverse analysis on the simulated beams in ../shared/cohesive, with noise added.

The errors are those of the laws that are not doubtful.

python benchmarks/tension_law.py
"""

import sys
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "tests"))

from cohesive import BY_FINITE_ELEMENTS, by_finite_elements, logged  # noqa: E402
from fibrelab.curves.inverse import fit_law  # noqa: E402
from fibrelab.curves.stations import stations_of  # noqa: E402
from fibrelab.evaluation.beam_law import doubts_of  # noqa: E402

SEEDS = 10
OPENINGS_MM = np.linspace(0.2, 2.5, 231)
WAYS = {
    "as EN 14651 asks": {},
    "a fifth of that logging rate": {"rate": 0.2},
    "ten times that rate": {"rate": 10},
    "0.5 um of gauge noise": {"noise": 0.0005},
    "a preload of 0.4 kN": {"preload": 400},
    "0.0015 mm of seating": {"seating": 0.0015},
    "0.006 mm of seating": {"seating": 0.006},
    "0.0015 mm, fading over 0.1 F_L": {"seating": 0.0015, "fading": 0.1},
    "0.002 mm, fading over 0.5 F_L": {"seating": 0.002, "fading": 0.5},
    "0.003 mm, used up by 0.45 F_L": {"seating": 0.003, "used_up": 0.45},
    "0.004 mm, fading over 0.25 F_L": {"seating": 0.004, "fading": 0.25},
    "0.004 mm, fading over 0.5 F_L": {"seating": 0.004, "fading": 0.5},
    "the same, 0.5 um of gauge noise": {"seating": 0.004, "fading": 0.5, "noise": 0.0005},
}


def errors(name: str, seed: int, how: dict[str, float]) -> list[float] | None:
    """Of the stress, as a share of it or of 1 MPa if that is more; of f_t; of E. None for a doubtful law."""
    known = by_finite_elements(ROOT.parent / "shared", name)
    record = logged(known, seed + SEEDS * BY_FINITE_ELEMENTS.index(name), **how)
    stations = stations_of(record.load, record.displacement)
    fit = fit_law(stations, known.beam)
    if any(doubts_of(fit, stations)):
        return None
    found, true = (np.interp(OPENINGS_MM, each.w, each.stress) for each in (fit, known))
    stress = np.max(abs(found - true) / np.maximum(true, 1))
    return [stress, fit.stress[0] / known.stress[0] - 1, fit.modulus / known.modulus - 1]


if __name__ == "__main__":
    for way, how in WAYS.items():
        fits = [errors(name, seed, how) for name in BY_FINITE_ELEMENTS for seed in range(SEEDS)]
        found = [each for each in fits if each]
        line = f"{way:32} doubtful {len(fits) - len(found):2} of {len(fits)}"
        if found:
            (_, *low), (stress, *high) = np.min(found, axis=0), np.max(found, axis=0)
            ranges = [f"{a:+.1%} to {b:+.1%}" for a, b in zip(low, high, strict=True)]
            line += "  stress {:.1%}  f_t {}  E {}".format(stress, *ranges)
        print(line, flush=True)
