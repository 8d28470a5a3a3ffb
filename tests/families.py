"""Simulated batches of a mix family, with strengths whose mean and deviation are known exactly."""

from pathlib import Path

import numpy as np
import pandas as pd
import tomli_w

import fibrelab

MIX = {"concrete_class": "C35/45", "fibre": "Hooked 65/60", "fibre_type": "steel"}


def series(mean, deviation, n=12):
    steps = np.linspace(-1, 1, n)
    return mean + deviation * steps / steps.std(ddof=1)


def sheet(f_R1, f_R3, **more):
    names = [f"B{number}" for number in range(1, len(f_R1) + 1)]
    return pd.DataFrame({"specimen": names, "f_R1_MPa": f_R1, "f_R3_MPa": f_R3, **more})


def _trial(dosage, f_R3, mix, tables):
    """By default the means are 1 + d / 10, d / 10 and d / 25 MPa for f_R1, f_R3 and f_R4, with a variation of 10 %."""
    f_R1, f_R3, f_R4 = (
        series(mean, mean / 10) for mean in (1 + dosage / 10, f_R3 or dosage / 10, dosage / 25)
    )
    stated = MIX | {"id": f"SF{dosage}", "fibre_dosage_kg_m3": dosage} | (mix or {})
    return sheet(f_R1, f_R3, f_R4_MPa=f_R4), {"id": f"T{dosage}", "simulated": True, "mix": stated} | tables


def trial(dosage, f_R3=None, mix=None, **tables):
    frame, settings = _trial(dosage, f_R3, mix, tables)
    return fibrelab.evaluate(frame, settings=settings)


def trial_folder(dosage, mix=None, parent="trials"):
    frame, settings = _trial(dosage, None, mix, {})
    folder = Path(parent, settings["id"])
    folder.mkdir(parents=True)
    frame.to_csv(folder / "specimens.csv", index=False)
    (folder / "batch.toml").write_text(tomli_w.dumps(settings), encoding="utf-8")
    return folder
