"""The registry's records as they are printed in a terminal."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from fibrelab.cli.output import print_findings, print_table, say

if TYPE_CHECKING:
    from fibrelab.model.classes import LetterClass
    from fibrelab.model.material import Material
    from fibrelab.registry.records import BatchSummary, Verification

_TIME = "%Y-%m-%d %H:%M"


def show_materials(materials: Sequence[Material]) -> None:
    from fibrelab.model.notation import NO_VALUE, rounded_down

    rows = [
        (
            f"{each.mix.id}@{each.version}",
            ", ".join([each.status, *_cautions(each)]),
            str(max(statistics.n for statistics in each.statistics.values())),
            *(rounded_down(each.statistics[name].characteristic_MPa) for name in ("f_R1", "f_R3")),
            each.classes.ss674.designation or NO_VALUE,
            _letter_class(each.classes.annex_l),
            each.classes.annex_l.under_capped_value or NO_VALUE,
        )
        for each in materials
    ]
    header = (
        "Version",
        "Status",
        "Beams",
        "f_R1k MPa",
        "f_R3k MPa",
        "SS 674",
        "Annex L",
        "Capped (unconfirmed)",
    )
    print_table(header, rows, right=[2, 3, 4])


def show_material(material: Material) -> None:
    from fibrelab.model.confidence import confidence_lines
    from fibrelab.model.notation import rounded, rounded_down
    from fibrelab.model.results import STRENGTHS

    mix, classes = material.mix, material.classes
    say(f"{mix.id}@{material.version}: {', '.join([material.status, *_cautions(material)])}", style="bold")
    dosage = None if mix.fibre_dosage_kg_m3 is None else f"{mix.fibre_dosage_kg_m3:g} kg/m³"
    fibres = mix.fibre_type and f"{mix.fibre_type} fibres"
    if facts := ", ".join(filter(None, (mix.description, mix.concrete_class, fibres, mix.fibre, dosage))):
        say(f"Mix: {facts}")
    say(f"Batches: {', '.join(f'{batch.id} (revision {batch.revision})' for batch in material.batches)}")
    say(f"Method: {material.method}")
    say()
    strengths = [
        (
            name,
            str(each.n),
            rounded(each.mean_MPa, 2),
            rounded(each.sd_MPa, 2),
            rounded(None if each.cov is None else 100 * each.cov),
            rounded_down(each.characteristic_MPa),
        )
        for name, each in material.statistics.items()
        if name in STRENGTHS
    ]
    print_table(("", "n", "Mean MPa", "SD MPa", "CoV %", "Characteristic MPa"), strengths, right=range(1, 6))
    say()
    for line in classes.in_words(material.method):
        say(line + " (provisional)" * material.provisional)
    if capped := classes.annex_l.capped_in_words:
        say(capped)
    for line in confidence_lines(material):
        say(line)
    say()
    steps = [(step.status, f"{step.at:{_TIME}}", step.by, step.reason or "") for step in material.history]
    print_table(("Step", "When (UTC)", "Who", "Why"), steps)
    if material.findings:
        say()
        print_findings(material.findings)


def show_batches(batches: Sequence[BatchSummary]) -> None:
    from fibrelab.model.notation import NO_VALUE

    rows = [
        (
            each.batch_id,
            str(each.revision),
            each.mix_id if each.version is None else f"{each.mix_id}@{each.version}",
            each.purpose + ", incomplete" * (not each.complete) + ", provisional" * each.provisional,
            str(each.valid_beams),
            str(each.tested or NO_VALUE),
            f"{each.stored_at:{_TIME}}",
        )
        for each in batches
    ]
    header = ("Batch", "Revision", "Mix", "Purpose", "Beams", "Tested", "Stored (UTC)")
    print_table(header, rows, right=[1, 4])


def show_verification(verification: Verification, subject: str) -> None:
    print_findings(verification.findings)
    say(f"{subject} {'is intact' if verification.intact else 'does NOT verify'}.", style="bold")
    again = f" Revisions evaluated again: {verification.reevaluated}." if verification.reevaluated else ""
    say(f"Entries: {verification.entries}. Files: {verification.files}.{again}")
    if verification.head_sha256:
        say(f"Head of the chain: {verification.head_sha256}")


def _cautions(material: Material) -> list[str]:
    revised = any(finding.code == "batch-revised" for finding in material.findings)
    words = {
        "provisional": material.provisional,
        "batch revised": revised,
        "beams left out": bool(material.classes_of_all_beams),
        "simulated": material.simulated,
    }
    return [word for word, holds in words.items() if holds]


def _letter_class(reached: LetterClass) -> str:
    from fibrelab.model.notation import NO_VALUE

    if reached.designation is None:
        return f"none (meets {reached.best_lower_class})" if reached.best_lower_class else NO_VALUE
    return f"{reached.designation} (indicative)" if reached.indicative else reached.designation
