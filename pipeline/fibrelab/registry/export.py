"""Materials as files for design software and spreadsheets."""

import json
from collections.abc import Callable, Sequence
from functools import partial

from fibrelab.files import csv_text
from fibrelab.model.classes import in_words
from fibrelab.model.intervention import told
from fibrelab.model.material import Material
from fibrelab.model.results import STRENGTHS, Statistics
from fibrelab.model.settings import Mix

_STATISTICS = [name for name in Statistics.model_fields if name != "by_method"]


def _of_mix(field: str, material: Material) -> object:
    return getattr(material.mix, field)


def _statistic(strength: str, field: str, material: Material) -> object:
    return getattr(material.statistics.get(strength), field, None)


_COLUMNS: dict[str, Callable[[Material], object]] = {
    "mix_id": lambda material: material.mix.id,
    "version": lambda material: material.version,
    "status": lambda material: material.status,
    "status_by": lambda material: material.history[-1].by,
    "status_at": lambda material: material.history[-1].at.isoformat(),
    "simulated": lambda material: material.simulated,
    **{field: partial(_of_mix, field) for field in Mix.model_fields if field != "id"},
    "batches": lambda material: "; ".join(f"{each.id} revision {each.revision}" for each in material.batches),
    "method": lambda material: material.method,
    "ss674_class": lambda material: material.classes.ss674.designation,
    "annex_l_class": lambda material: material.classes.annex_l.designation,
    "annex_l_indicative": lambda material: material.classes.annex_l.indicative,
    "mc2010_class": lambda material: material.classes.mc2010.designation,
    **{
        f"{strength}_{field}": partial(_statistic, strength, field)
        for strength in STRENGTHS
        for field in _STATISTICS
    },
    "warnings": lambda material: "; ".join(
        dict.fromkeys(finding.code for finding in material.findings if finding.severity != "info")
    ),
    "provisional": lambda material: material.provisional,
    "annex_l_method": lambda material: material.classes.annex_l.method or material.method,
    "annex_l_class_capped_unconfirmed": lambda material: material.classes.annex_l.under_capped_value,
    "interventions": lambda material: " ".join(each.statement for each in told(material.interventions, None)),
    "classes_of_all_beams": lambda material: in_words(material.classes_of_all_beams or {}),
}


def to_json(materials: Sequence[Material]) -> str:
    records = [material.model_dump(mode="json") for material in materials]
    return json.dumps({"materials": records}, indent=2) + "\n"


def row_of(material: Material) -> dict[str, object]:
    return {name: read(material) for name, read in _COLUMNS.items()}


def to_csv(materials: Sequence[Material]) -> str:
    """One row per version, with unrounded values."""
    return csv_text([_COLUMNS, *(row_of(material).values() for material in materials)])
