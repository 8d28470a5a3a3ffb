"""Results, materials and lists as DataFrames, as plots on matplotlib's Axes, and as HTML for Jupyter."""

from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from fibrelab.model.dosage import Dosage
from fibrelab.model.finding import FibrelabError, Finding
from fibrelab.model.material import Material
from fibrelab.model.notation import listed, with_subscripts
from fibrelab.model.record import Curve
from fibrelab.model.results import MEANINGS, Results, SpecimenResult
from fibrelab.model.settings import METHOD_NAMES
from fibrelab.procedures import procedure_of
from fibrelab.registry.export import row_of
from fibrelab.reporting.axes import axes_or_new, draw_beam, draw_series
from fibrelab.reporting.batch import classes, strengths
from fibrelab.reporting.batch.confidence import how_sure
from fibrelab.reporting.batch.sheets import specimen_sheet
from fibrelab.reporting.batch.status import cautions
from fibrelab.reporting.document import Block, Note, symbols
from fibrelab.reporting.dosage import dosage_blocks, draw_strength
from fibrelab.reporting.html import to_fragment

_UNITS = ("_MPa", "_kN", "_mm", "_mm_min", "_J", "_GPa", "_percent", "_kg_m3")


def _numeric(frame: pd.DataFrame) -> pd.DataFrame:
    """A column of quantities is of floats even where it is empty."""
    return frame.astype({name: float for name in frame.columns if name.endswith(_UNITS)})


def results_frame(results: Results) -> pd.DataFrame:
    """The workbook's sheet of specimens, with all that a reader must know of a row in front of its values."""
    sheet = specimen_sheet(results)
    frame = pd.DataFrame(list(map(list, sheet.rows)), columns=list(sheet.header))
    frame.insert(2, "doubtful", frame.pop("doubtful").fillna(""))
    codes = ([each.code for each in beam.findings if each.severity != "info"] for beam in results.specimens)
    frame.insert(3, "warnings", [", ".join(dict.fromkeys(each)) for each in codes])
    frame.insert(4, "provisional", results.provisional)
    return _numeric(frame)


def material_frame(material: Material) -> pd.DataFrame:
    rows = {name: each.model_dump(exclude={"by_method"}) for name, each in material.statistics.items()}
    frame = pd.DataFrame.from_dict(rows, orient="index").rename_axis("strength")
    return _numeric(frame).assign(status=material.status, provisional=material.provisional)


def listing_frame(records: Sequence[Any]) -> pd.DataFrame:
    rows = [row_of(each) if isinstance(each, Material) else each.model_dump() for each in records]
    return _numeric(pd.DataFrame(rows))


def _curve(beam: SpecimenResult) -> Curve:
    if beam._attached.curve is None:
        raise FibrelabError.of(
            "not-found",
            f"Beam {beam.id} has no curve here: it was typed in or failed, or its results were stored.",
            "For a stored batch, use fibrelab.evaluate(registry.source(BATCH)).",
        )
    return beam._attached.curve


def curve_frame(beam: SpecimenResult) -> pd.DataFrame:
    curve, kind = _curve(beam), beam._attached.kind
    columns = {
        "time_s": curve.time,
        "deflection_mm": curve.deflection,
        f"{curve.axis}_mm": curve.displacement,
        "load_kN": curve.load / 1e3,
        "stress_MPa": curve.load * procedure_of(kind).stress(1, beam.geometry) if beam.geometry else None,
    }
    return pd.DataFrame({name: values for name, values in columns.items() if values is not None})


def plot_beam(beam: SpecimenResult, ax: Axes | None) -> Axes:
    curve = _curve(beam)
    return draw_beam(axes_or_new(ax), beam, curve)


def plot_results(results: Results, ax: Axes | None) -> Axes:
    curves = {beam.id: beam._attached.curve for beam in results.specimens if beam._attached.curve}
    return draw_series(axes_or_new(ax), results, curves)


def plot_dosage(dosage: Dosage, ax: Axes | None, strength: str) -> Axes:
    if strength not in dosage.fits:
        raise FibrelabError.of(
            "usage", f'"{strength}" was not fitted.', f"Name one of {listed(dosage.fits)}."
        )
    axes = draw_strength(axes_or_new(ax), dosage, strength)
    axes.legend(fontsize="small")
    return axes


def dosage_html(dosage: Dosage) -> str:
    return to_fragment([*dosage_blocks(dosage), *map(_warning, dosage.findings)])


def _classes(record: Results | Material) -> Iterator[Block]:
    told = "; ".join(map(with_subscripts, record.classes.in_words(record.method)))
    yield Note(
        "Provisional classes:" if record.provisional else "Classes:",
        f"{told}. The method is {METHOD_NAMES[record.method]}.",
    )


def _warning(finding: Finding, beams: Sequence[str] = ()) -> Note:
    about = f"{listed(beams, most=4)}: " if beams else ""
    return Note(f"{finding.severity.capitalize()}.", symbols(about + finding.message))


def results_html(results: Results) -> str:
    procedure = procedure_of(results.batch.kind)
    return to_fragment(
        [
            Note(f"Batch {results.batch.id}, mix {results.batch.mix.id}"),
            *(Note(title, symbols(text)) for title, text, _ in cautions(results, None)),
            next(strengths.of_each_beam(results, full=False)),
            *(_classes(results) if procedure.classified else ()),
            *classes.verdict(results),
            *how_sure(results),
            *(_warning(*each) for each in results.grouped_findings() if each[0].severity != "info"),
        ]
    )


def material_html(material: Material) -> str:
    return to_fragment(
        [
            Note(
                f"{material.mix.id}@{material.version}", material.status + ", simulated" * material.simulated
            ),
            strengths.statistics(material, MEANINGS),
            *_classes(material),
            *how_sure(material),
            *(_warning(each) for each in material.findings if each.severity != "info"),
        ]
    )
