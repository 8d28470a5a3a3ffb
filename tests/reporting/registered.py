"""A batch of straight-line records, evaluated and stored, for the tests of issuing."""

import numpy as np

from fibrelab.actions.registry import Registry
from fibrelab.evaluation.batch import evaluate
from fibrelab.model.batch import Source

LAB = """
[laboratory]
name = "Example Laboratory"
report_prefix = "EL/FRC"
signatories = [{ name = "Ζ. Signatory", role = "Laboratory manager" }]
"""


def evaluated(width_mm=150, lab=LAB):
    """On the nominal beam, the plateaus of 12.5, 15 and 17.5 kN are 4.0, 4.8 and 5.6 MPa."""
    cmod = np.concatenate([np.arange(0, 0.1, 0.0005), np.arange(0.1, 4.1, 0.01)])
    settings = (
        f'id = "2026/41"\n[mix]\nid = "M"\n[geometry]\nwidth_mm = {width_mm}\nhsp_mm = 125\nspan_mm = 500\n'
    )
    if width_mm is None:
        settings = settings.partition("[geometry]")[0]
    files = {"batch.toml": settings, "lab.toml": lab}
    for number, plateau in enumerate((12.5, 15, 17.5), start=1):
        loads = np.interp(cmod, (0, 0.012, 0.03, 0.3), (0, 12, 15, plateau))
        rows = "".join(f"{load:.4f},{at:.5f}\n" for load, at in zip(loads, cmod, strict=True))
        files[f"B{number}.csv"] = "Load (kN),CMOD (mm)\n" + rows
    return evaluate(Source("batch", {name: text.encode() for name, text in files.items()}))


def store(evaluation):
    """In registry.db of the test's own folder."""
    with Registry("registry.db", create=True) as registry:
        registry.store(evaluation)
