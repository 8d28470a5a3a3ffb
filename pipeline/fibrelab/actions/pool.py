"""One material version from several batches of a mix."""

import math
from collections.abc import Iterator, Mapping, Sequence
from statistics import fmean
from typing import Any, get_args

from scipy import special
from sqlalchemy import Connection

from fibrelab.codes.concrete import parse_concrete
from fibrelab.evaluation.series import summarise
from fibrelab.model.finding import FibrelabError, Finding, warning
from fibrelab.model.material import BatchRevision, Material
from fibrelab.model.notation import listed, rounded
from fibrelab.model.results import CLASS_STRENGTHS, Results, beams_of
from fibrelab.model.settings import Method, Mix, Options
from fibrelab.registry import batches, materials
from fibrelab.registry.ledger import Entry

SIGNIFICANCE = 0.05
_FREE_TEXT = ("description", "fibre")


def pool(entry: Entry, mix_id: str, batch_ids: Sequence[str], method: Method | None, by: str) -> Material:
    connection = entry.connection
    members = _members(connection, mix_id, batch_ids)
    draft = pooled(members, method)
    for known in materials.all_versions(connection, mix_id):
        same = all(
            getattr(known, name) == getattr(draft, name) for name in ("batches", "method", "statistics")
        )
        if same and known.status in ("draft", "approved"):
            return known
    reason = f"Pool of batches {listed(batch.id for batch in members)}."
    return materials.material(connection, mix_id, materials.add(entry, draft, by, reason))


def _refusal(statement: str, advice: str = "") -> FibrelabError:
    return FibrelabError.of("pool-refused", statement, advice)


def _members(connection: Connection, mix_id: str, batch_ids: Sequence[str]) -> dict[BatchRevision, Results]:
    known = materials.all_versions(connection, mix_id)
    if not batch_ids:
        withdrawn = {version.version for version in known if version.status == "withdrawn"}
        latest = batches.latest_revisions(connection, mix_id)
        batch_ids = [batch.batch_id for batch in latest if batch.version and batch.version not in withdrawn]
    rows = [batches.require(connection, batch_id) for batch_id in sorted(set(batch_ids))]
    for row in rows:
        if row.mix_id != mix_id:
            raise _refusal(f"Batch {row.batch_id} is of mix {row.mix_id}, not {mix_id}.", "Leave it out.")
        if row.version is None:
            raise _refusal(
                f"Batch {row.batch_id} is not initial testing of notched beams, so it makes no material version.",
                "Leave it out.",
            )
    if len(rows) < 2:
        raise _refusal(f"A pool needs at least two batches of {mix_id}; this one would have {len(rows)}.")
    return {
        BatchRevision(id=row.batch_id, revision=row.revision): batches.results(connection, row.batch_id)
        for row in rows
    }


def pooled(members: Mapping[BatchRevision, Results], method: Method | None) -> Material:
    series = list(members.values())
    if len({results.batch.simulated for results in series}) > 1:
        simulated = listed(results.batch.id for results in series if results.batch.simulated)
        raise _refusal("Simulated records cannot be pooled with measured ones.", f"Leave out {simulated}.")
    _refuse_shared_beams(series)
    mix, options = _common_mix(series), _common_options(series, method)
    summary = summarise(beams_of(series), mix, options, series[0].batch.kind)
    carried = [finding for results in series for finding in _carried(results)]
    return Material(
        mix=mix,
        version=0,
        status="draft",
        simulated=series[0].batch.simulated,
        provisional=summary.provisional,
        batches=tuple(members),
        method=options.method,
        statistics=summary.statistics,
        classes=summary.classes,
        findings=(*_differences(series), *_name_warnings(series), *summary.findings, *carried),
    )


def _carried(results: Results) -> Iterator[Finding]:
    """What is wrong with a batch stays wrong in a pool. Remarks on its own statistics do not."""
    batch = results.batch
    own = summarise(results.specimens, batch.mix, batch.evaluation, batch.kind)
    replaced = {each.code for each in own.findings}
    for finding in results.findings:
        if finding.severity != "info" and finding.code not in replaced:
            yield finding.at(f"Batch {batch.id}: ")
    yield from (finding for finding in materials.beam_warnings(results) if finding.code not in replaced)


def _refuse_shared_beams(series: Sequence[Results]) -> None:
    """A beam that counts twice narrows the scatter. Equal strengths give it away under any file name."""
    seen: dict[object, tuple[str, str]] = {}
    for results in series:
        batch = results.batch
        hashes = {file.name: file.sha256 for file in batch.files}
        for beam in results.specimens:
            if beam.status != "valid":
                continue
            values = tuple(beam.strength(name) for name in results.statistics)
            # Typed results are rounded, and may be equal by chance unless the beam's name is the same too.
            marks = [(hashes[beam.file], beam.table), values] if beam.file in hashes else [(beam.id, values)]
            for mark in marks:
                other_batch, other_beam = seen.setdefault(mark, (batch.id, beam.id))
                if other_batch != batch.id:
                    raise FibrelabError.of(
                        "duplicate-record",
                        f"Beam {beam.id} of batch {batch.id} is the same record as {other_beam} of batch "
                        f"{other_batch}, and would count twice.",
                        "Exclude one, or leave a batch out.",
                    )


def _stated(series: Sequence[Results], field: str) -> dict[Any, str]:
    """Each value that a batch gives for a property of the mix, with that batch."""
    values = {results.batch.id: getattr(results.batch.mix, field) for results in reversed(series)}
    if field == "concrete_class":
        values = {batch: text and parse_concrete(text).name for batch, text in values.items()}
    return {value: batch for batch, value in values.items() if value is not None}


def _common_mix(series: Sequence[Results]) -> Mix:
    stated = {field: _stated(series, field) for field in Mix.model_fields}
    for field, values in stated.items():
        if len(values) > 1 and field not in _FREE_TEXT:
            raise _refusal(
                f"The batches are not of one mix: {field} is "
                f"{listed(f'{value} in {batch}' for value, batch in values.items())}.",
                "Correct batch.toml, or leave a batch out.",
            )
    return Mix.model_validate({field: next(iter(values), None) for field, values in stated.items()})


def _name_warnings(series: Sequence[Results]) -> Iterator[Finding]:
    if len(fibres := _stated(series, "fibre")) > 1:
        named = listed(f"{fibre} in {batch}" for fibre, batch in fibres.items())
        yield warning(
            "batches-differ", f"The batches name different fibres: {named}.", "Check that they are one."
        )


def _common_options(series: Sequence[Results], method: Method | None) -> Options:
    methods = {method} if method else {results.method for results in series}
    if len(methods) > 1:
        raise _refusal(f"The batches use the methods {listed(sorted(methods))}.", "Choose one with --method.")
    (method,) = methods
    if method not in get_args(Method):
        raise FibrelabError.of(
            "value-invalid", f'"{method}" is no method.', f"Use one of {listed(get_args(Method))}."
        )
    covs = {results.batch.evaluation.known_cov for results in series}
    known_cov = covs.pop() if len(covs) == 1 else None
    if method == "en1990-known" and known_cov is None:
        raise _refusal(
            "en1990-known needs the same known_cov in every batch.", "Give it, or choose another method."
        )
    return Options(method=method, known_cov=known_cov)


def _differences(series: Sequence[Results]) -> Iterator[Finding]:
    for name in CLASS_STRENGTHS:
        groups = {results.batch.id: values for results in series if (values := _values(results, name))}
        p = equal_means_probability(list(groups.values()))
        if p is not None and p < SIGNIFICANCE:
            means = listed(f"{rounded(fmean(values), 2)} MPa in {batch}" for batch, values in groups.items())
            yield warning(
                "batches-differ",
                f"The batches differ significantly in {name} (analysis of variance, "
                f"{'p < 0.001' if p < 0.001 else f'p = {p:.3f}'}): its mean is {means}. The pooled values may "
                "overrate the weakest batch.",
                "Find the cause before approving.",
            )


def _values(results: Results, name: str) -> list[float]:
    strengths = (beam.strength(name) for beam in results.specimens if beam.status == "valid")
    return [value for value in strengths if value is not None]


def equal_means_probability(groups: Sequence[Sequence[float]]) -> float | None:
    """The p-value of a one-way analysis of variance, where there are enough values for one."""
    between_freedom, within_freedom = len(groups) - 1, sum(map(len, groups)) - len(groups)
    if min(between_freedom, within_freedom) < 1:
        return None
    means = [fmean(group) for group in groups]
    overall = fmean(means, [len(group) for group in groups])
    if all(math.isclose(mean, overall) for mean in means):
        return 1.0
    between = sum(len(group) * (mean - overall) ** 2 for group, mean in zip(groups, means, strict=True))
    within = sum((value - mean) ** 2 for group, mean in zip(groups, means, strict=True) for value in group)
    ratio = (between / between_freedom) / (within / within_freedom) if within else math.inf
    return float(special.fdtrc(between_freedom, within_freedom, ratio))
