"""A small project that conforms, for tests to spoil in one way each.

It is in class 3, with R13/R33 and 40 kg/m³: a beam needs 3 MPa, a sample 32 kg/m³ and a mean 34 kg/m³.
"""

from datetime import date
from pathlib import Path

import fibrelab.qa
from fibrelab.examples.batches import beams_through
from fibrelab.examples.simulation import as_csv, simulate

BEAM_HEADER = "specimen,pour,f_R1_MPa,f_R3_MPa,exclude,crack_outside_notch\n"
PRODUCTION = 'purpose = "production"\n[mix]\nid = "M"\n'
GEOMETRY = "[geometry]\nwidth_mm = 150\nhsp_mm = 125\nspan_mm = 500\n"
FILES = {
    "project.toml": (
        'id = "site"\n[specification]\nmix = "M"\nexecution_class = 3\nspecified_class = "R13/R33"\n'
        "least_dosage_kg_m3 = 40\n"
    ),
    "pours.csv": "pour,date,volume_m3\nP1,2026-04-06,80\nP2,2026-04-07,100\n",
    "fibres.csv": "sample,pour,content_kg_m3,delivery,mass_g,volume_l,exclude\n"
    + "".join(
        f"F{3 * group + n + 1},{pour},{content}\n"
        for group, pour in enumerate(("initial", "P1", "P2"))
        for n, content in enumerate((39, 41, 43))
    ),
    "initial/batch.toml": '[mix]\nid = "M"\n',
    "initial/specimens.csv": BEAM_HEADER + "".join(f"I{n},,{4 + n % 2},{4 + n % 2}\n" for n in range(1, 13)),
    "control/batch.toml": PRODUCTION,
    "control/specimens.csv": BEAM_HEADER + "A,P1,4.4,4.6\nB,P1,4.7,4.5\nC,P2,4.3,4.2\nD,P2,4.8,4.9\n",
}


class Site:
    def __init__(self, folder="site"):
        self.folder = Path(folder)
        for name, text in FILES.items():
            self.write(name, text)

    def write(self, name, content):
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return self

    def add(self, name, *lines):
        return self.write(
            name, (self.folder / name).read_text("utf-8") + "".join(f"{each}\n" for each in lines)
        )

    def change(self, name, old, new):
        text = (self.folder / name).read_text("utf-8")
        assert old in text
        return self.write(name, text.replace(old, new))

    def add_batch(self, name, rows, settings=PRODUCTION, header=BEAM_HEADER):
        return self.write(f"{name}/batch.toml", settings).write(f"{name}/specimens.csv", header + rows)

    def add_record(self, batch, beam, pour, settings=PRODUCTION + GEOMETRY, record=None):
        self.add_batch(batch, f"{beam},{pour}\n", settings)
        return self.write(f"{batch}/{beam}.csv", record or strong_record())

    def dispose(self, *rows):
        return self.write("dispositions.csv", "\n".join(["pour,action,by,date,reason,covers", *rows, ""]))

    def check(self, as_of=None):
        return fibrelab.qa.check(self.folder, as_of and date.fromisoformat(as_of))


def strong_record(**options):
    ((_, beam),) = beams_through(5.5, [4.5], [4.5], 1)
    return as_csv(simulate(beam, 1, **options))


def verdicts(check):
    return [pour.verdict for pour in check.pours]


def states(check):
    return [pour.state for pour in check.pours]


def codes(check):
    return {finding.code for finding in check.findings}


PASS, FAIL, FEW = "conforms", "does-not-conform", "too-few-samples"
