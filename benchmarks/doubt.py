"""Prints how often a wrong value goes unflagged, and how often a sound beam is doubted, on simulated tests.

python benchmarks/doubt.py [RECORDS PER ROW]
"""

import sys
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "tests"))

from spoilers import SPOILERS, cohesive_beams, doubts, sound_run  # noqa: E402


def main(count: int) -> None:
    beams = cohesive_beams(ROOT.parent / "shared")
    print(
        "| record | doubtful or missing | wrong and unflagged | the same, with saw-tooth drops | offer restores |"
    )
    print("| --- | --- | --- | --- | --- |")
    for number, spoil in enumerate((None, *SPOILERS)):
        flagged, wrong, offers, restored = 0, [0, 0], 0, 0
        for seed in range(count):
            for teeth in (False, True):
                random = np.random.default_rng([number, seed, teeth])
                rates = {} if seed % 100 else {"rates": [200, 1000]}
                run = sound_run(beams, random, teeth=teeth, **rates)
                run = spoil(run, random) if spoil else run
                result = run.evaluated(seed)
                flagged += bool(doubts(result)) or result.f_R4_MPa is None
                wrong[teeth] += bool(run.wrong(result))
                offered = [each.offer for each in result.findings if each.offer]
                if spoil and offered and not teeth:
                    corrected = run.evaluated(seed, min(offered, key=lambda each: each.slip_mm is None))
                    offers += 1
                    restored += (
                        corrected.status == "valid" and not doubts(corrected) and not run.wrong(corrected)
                    )
        name = spoil.__name__.replace("_", " ") if spoil else "unspoiled"
        shares = " | ".join(f"{100 * each / count:.1f} %" for each in (flagged / 2, *wrong))
        print(f"| {name} | {shares} | {f'{restored} of {offers}' if offers else '–'} |", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 1000)
