"""The tension law of one record, of a batch, or of a material in the registry."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fibrelab.actions.curve import read_beam
from fibrelab.evaluation.batch import evaluate
from fibrelab.evaluation.beam import evaluate_beam, with_findings
from fibrelab.evaluation.beam_law import STANDARD_MM
from fibrelab.evaluation.pooling import pool_of
from fibrelab.evaluation.reliance import VALUES_DOUBTFUL
from fibrelab.evaluation.series_law import laws_of
from fibrelab.model.batch import Source
from fibrelab.model.finding import Finding, error
from fibrelab.model.intervention import interventions_in, told
from fibrelab.model.results import Evaluation, beams_of
from fibrelab.model.settings import Options
from fibrelab.model.tension import TensionLaws
from fibrelab.procedures import procedure_of
from fibrelab.validation.dimensions import far_off

if TYPE_CHECKING:
    from fibrelab.actions.registry import Registry


def law_of_record(
    files: Sequence[Path],
    kind: str,
    table: str | None,
    channels: Mapping[str, Any],
    preload_kN: float | None,
    geometry_mm: Mapping[str, float | None],
) -> TensionLaws:
    specimen, settings = read_beam(files, kind, table, channels, preload_kN, geometry_mm)
    beam, curve = evaluate_beam(specimen, settings)
    # One record has no sheet to accept a doubt in. The analysis finds the gauge's zero itself. A beam is of another
    # size on purpose if all of it is described, and hsp and the depth bear each other out.
    sizes = {name: size for name in STANDARD_MM if (size := geometry_mm.get(name))}
    other = len(sizes) == len(STANDARD_MM) and {"hsp_mm", "depth_mm"} <= {*far_off(sizes, STANDARD_MM)}
    settled = {"seating-large", *["dimension-doubtful"] * other}
    findings = [
        each.model_copy(update={"doubts": ()}) if each.code in settled else each for each in beam.findings
    ]
    beam = with_findings(beam.model_copy(update={"findings": ()}), findings, procedure_of(settings.kind))
    return laws_of(TensionLaws(subject=f"Beam {beam.id}"), [beam], [curve], kind.lower(), settings.evaluation)


def law_of_batch(source: Source, revision: int | None = None) -> TensionLaws:
    evaluation = evaluate(source)
    results, batch = evaluation.results, evaluation.results.batch
    about = TensionLaws(
        subject=f"Batch {batch.id}" + f", revision {revision}" * bool(revision),
        simulated=batch.simulated,
        concrete_class=batch.mix.concrete_class,
        findings=_cautions([*results.findings, *told(interventions_in([results]), None)]),
    )
    return _of_batches(about, [evaluation], batch.evaluation)


def law_of_material(registry: Registry, ref: str) -> TensionLaws:
    """From the stored files of the very revisions that the version rests on, by its method."""
    material = registry.material(ref)
    name = f"{material.mix.id}@{material.version}"
    findings = _cautions(material.findings)
    if material.provisional:
        findings += (error("law-refused", f"There is no law, because {name} is provisional."),)
    about = TensionLaws(
        subject=f"Material {name}",
        status=material.status,
        simulated=material.simulated,
        concrete_class=material.mix.concrete_class,
        findings=findings,
    )
    evaluations = [evaluate(registry.source(each.id, each.revision)) for each in material.batches]
    pool = pool_of([each.results for each in evaluations], material.method, None)
    return _of_batches(about, evaluations, pool.options)


def _cautions(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    """That the results are provisional is said again by the refusal."""
    return tuple(each for each in findings if each.severity != "info" and each.code != VALUES_DOUBTFUL)


def _of_batches(about: TensionLaws, evaluations: Sequence[Evaluation], options: Options) -> TensionLaws:
    batches = [each.results for each in evaluations]
    curves = [each.curves.get(beam.id) for each in evaluations for beam in each.results.specimens]
    return laws_of(about, beams_of(batches), curves, batches[0].batch.kind, options)
