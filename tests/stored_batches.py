"""Evaluations with chosen strengths, for tests of what stores them."""

from fibrelab.model.batch import Source
from fibrelab.model.results import BatchDetails, Evaluation, RawFile, Results, SpecimenResult
from fibrelab.model.settings import Mix, Options
from fibrelab.series import summarise


def evaluation(
    batch_id="B1",
    mix="M",
    f_R1=(5.0, 5.5, 6.0),
    *,
    ratio=1.0,
    files=None,
    beams=None,
    findings=(),
    complete=True,
    program_version="1.0.0",
    **settings,
):
    """`ratio` is f_R3 / f_R1. `beams` holds further fields of a beam, by its position."""
    mix = Mix(id=mix) if isinstance(mix, str) else mix
    records = {f"{n}.csv": f"{batch_id},{n},{value}\r\n".encode() for n, value in enumerate(f_R1)}
    source = Source(name=batch_id, files=records | (files or {}))
    specimens = tuple(
        SpecimenResult(
            id=f"S{n}",
            file=f"{n}.csv",
            f_L_MPa=5.0,
            f_R1_MPa=value,
            f_R2_MPa=value,
            f_R3_MPa=value * ratio,
            f_R4_MPa=value * ratio,
            **(beams or {}).get(n, {}),
        )
        for n, value in enumerate(f_R1)
    )
    listing = [
        RawFile(name=name, sha256=digest, size_bytes=len(source.files[name]))
        for name, digest in source.file_hashes.items()
    ]
    batch = BatchDetails(id=batch_id, mix=mix, files=listing, input_sha256=source.sha256, **settings)
    summary = summarise(specimens, mix, settings.get("evaluation", Options()), batch.kind)
    results = Results(
        program_version=program_version,
        batch=batch,
        method=batch.evaluation.method,
        complete=complete,
        specimens=specimens,
        statistics=summary.statistics,
        classes=summary.classes,
        findings=(*summary.findings, *findings),
    )
    return Evaluation(results, {}, source)
