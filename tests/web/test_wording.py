"""The page speaks of its own fields, whatever the findings say to someone with a folder and a command."""

import re

import pytest

from fibrelab.codes.parameters import CODES, design_parameters
from fibrelab.evaluation.batch import evaluate
from fibrelab.model.batch import Source
from fibrelab.web.pages.wording import for_the_page

NOT_ON_THE_PAGE = re.compile(r"\.toml|\[[a-z]+\]|`fibrelab|\(--|\w_unit\b|(load|cmod|decimal) = |\bsheet\b")
USUAL = "Load (kN);CMOD (mm)"


def record(header, row="{load:.4f};{opening:.4f}"):
    readings = [(min(0.4 * step, 16 - 0.01 * step), 0.001 * step + 1e-5 * step**2) for step in range(600)]
    return "\n".join([header, *(row.format(load=load, opening=opening) for load, opening in readings)])


def settings(text):
    return {"B1.csv": record(USUAL), "batch.toml": text}


@pytest.mark.parametrize(
    ("code", "files"),
    [
        ("no-load-channel", {"B1.csv": record("a;b")}),
        ("channel-ambiguous", {"B1.csv": record(f"{USUAL};CMOD (mm)", "{load};{opening};{opening}1")}),
        ("unit-assumed", {"B1.csv": record("Load;CMOD")}),
        ("unit-unknown", {"B1.csv": record("Load (V);CMOD (mm)"), "batch.toml": "[channels]\nload = 1"}),
        ("unit-overridden", settings('[channels]\nload_unit = "N"')),
        ("record-implausible", {"B1.csv": record("Load (kN);CMOD (m)")}),
        (
            "decimal-ambiguous",
            {
                "B1.csv": "Load (N);CMOD (um)\n"
                + "".join(f"{1 + step // 40},{step:03};{step}\n" for step in range(600))
            },
        ),
        ("geometry-assumed", settings("")),
        ("dates-out-of-order", settings("[test]\ncast = 2026-03-30\ntested = 2026-03-01")),
        (
            "record-unlisted",
            {"B1.csv": record(USUAL), "B2.csv": record(USUAL), "specimens.csv": "specimen,file\nB1,B1.csv"},
        ),
        (
            "subfolders-merged",
            {f"{folder}/{folder}{beam}.csv": record(USUAL) for folder in "ab" for beam in "12"},
        ),
    ],
)
def test_real_findings_are_reworded(code, files):
    results = evaluate(Source("batch", {name: text.encode() for name, text in files.items()})).results
    findings = [*results.findings, *(each for beam in results.specimens for each in beam.findings)]
    assert code in {each.code for each in findings}
    assert not [text for each in findings if NOT_ON_THE_PAGE.search(text := for_the_page(each.message))]


@pytest.mark.parametrize("code", CODES)
def test_parameters_name_no_option_of_the_command(code):
    messages = [each.message for each in design_parameters("R13/R32", code).findings]
    assert any("(--" in each for each in messages)
    assert not [each for each in map(for_the_page, messages) if "--" in each]
