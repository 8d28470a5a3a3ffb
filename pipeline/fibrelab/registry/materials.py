"""Material versions: adding a draft, and finding versions with their status of today."""

import re
from collections.abc import Iterator
from typing import Any, get_args

from sqlalchemy import ColumnElement, Connection, Row, bindparam, func, select

from fibrelab.codes.concrete import parse_concrete
from fibrelab.codes.specified import parse_class
from fibrelab.model.classes import ROUNDING_SLACK
from fibrelab.model.finding import FibrelabError, Finding, warning
from fibrelab.model.material import Material, Status, Step
from fibrelab.model.notation import listed
from fibrelab.registry.ledger import Entry
from fibrelab.registry.tables import revisions, steps, versions
from fibrelab.registry.wording import check_page, not_found, parsed

_NUMBERED = re.compile(r"(.+)@([0-9]{1,9})", re.DOTALL)
_STRENGTH_COLUMNS = {"f_R1": "f_r1k_mpa", "f_R3": "f_r3k_mpa", "f_R4": "f_r4k_mpa"}
_STATUS = (
    select(steps.c.status)
    .where(steps.c.mix_id == versions.c.mix_id, steps.c.version == versions.c.version)
    # Sorting on an expression keeps SQLite on the primary key, however many versions the mix has.
    .order_by((steps.c.entry + 0).desc())
    .limit(1)
    .scalar_subquery()
)
# Built once, because a listing asks these for every version, and a run for every batch.
_LAST_VERSION = select(func.max(versions.c.version)).where(versions.c.mix_id == bindparam("mix_id"))
_LAST_APPROVED = (
    select(steps.c.version)
    .where(steps.c.mix_id == bindparam("mix_id"), steps.c.status == "approved")
    .order_by(steps.c.entry.desc())
    .limit(1)
)
_HISTORY = select(steps).where(steps.c.mix_id == bindparam("mix_id"), steps.c.version == bindparam("version"))
_LAST_REVISION = select(func.max(revisions.c.revision)).where(revisions.c.batch_id == bindparam("batch_id"))


def add(entry: Entry, draft: Material, by: str, reason: str) -> int:
    """Add the next version of the draft's mix, and give its number."""
    mix = draft.mix
    version = (_last_version(entry.connection, mix.id) or 0) + 1
    # A search by class must not find more than the more cautious of the codes' methods gives.
    methods = {each.method or draft.method for each in (draft.classes.ss674, draft.classes.annex_l)}
    strengths = {
        name: min(each.by_method.get(method) or 0.0 for method in methods)
        for name, each in draft.statistics.items()
    }
    words = (mix.id, mix.description, mix.concrete_class, mix.fibre, mix.fibre_type)
    entry.add(
        versions,
        {
            "mix_id": mix.id,
            "version": version,
            "f_ck_mpa": float(parse_concrete(mix.concrete_class).f_ck) if mix.concrete_class else None,
            **{column: strengths.get(name) for name, column in _STRENGTH_COLUMNS.items()},
            "search_text": "\n".join(filter(None, words)).casefold().replace("\0", ""),
            "material_json": draft.model_copy(update={"version": version}).model_dump_json(),
        },
    )
    add_step(entry, mix.id, version, "draft", by, reason)
    return version


def add_step(entry: Entry, mix_id: str, version: int, status: Status, by: str, reason: str | None) -> None:
    step = {"status": status, "taken_by": by, "taken_at": entry.at, "reason": reason}
    entry.add(steps, {"mix_id": mix_id, "version": version, **step})


def _last_version(connection: Connection, mix_id: str) -> int | None:
    last: int | None = connection.scalar(_LAST_VERSION, {"mix_id": mix_id})
    return last


def split(connection: Connection, ref: str) -> tuple[str, int | None]:
    """MIX or MIX@N as a mix and a number. A mix's own id may end in @ and digits, so the registry is asked."""
    match = _NUMBERED.fullmatch(ref)
    if not match:
        return ref, None
    mix_id, version = match[1], int(match[2])
    if _last_version(connection, ref) is None:
        return mix_id, version
    if version > (_last_version(connection, mix_id) or 0):
        return ref, None
    raise FibrelabError.of(
        "name-ambiguous",
        f'"{ref}" is both a mix and version {version} of the mix "{mix_id}".',
        f"Write {ref}@N for a version of the first, or {mix_id}@0{match[2]} for the second.",
    )


def _last_approved(connection: Connection, mix_id: str) -> int | None:
    version: int | None = connection.scalar(_LAST_APPROVED, {"mix_id": mix_id})
    return version


def approved_version(connection: Connection, mix_id: str) -> int | None:
    """Each approval supersedes the one before, so only the last can still stand."""
    if (version := _last_approved(connection, mix_id)) is None:
        return None
    status = connection.scalar(
        select(_STATUS).where(versions.c.mix_id == mix_id, versions.c.version == version)
    )
    return version if status == "approved" else None


def material(connection: Connection, mix_id: str, version: int | None) -> Material:
    number = approved_version(connection, mix_id) if version is None else version
    query = select(versions).where(versions.c.mix_id == mix_id, versions.c.version == number)
    if row := connection.execute(query).first():
        return _as_of_today(connection, row)
    last = _last_version(connection, mix_id)
    if last is None:
        raise _no_mix(mix_id)
    first = withdrawal(connection, mix_id)
    if version is not None:
        raise not_found(f"{first}Mix {mix_id} has no version {version}. Its latest is {mix_id}@{last}.")
    status = material(connection, mix_id, last).status
    raise not_found(
        f"{first}Mix {mix_id} has no approved version. Its latest is {mix_id}@{last} ({status}).",
        "Have a draft approved with `fibrelab registry approve`."
        if first
        else "Ask for it by that name, or have it approved with `fibrelab registry approve`.",
    )


def withdrawal(connection: Connection, mix_id: str) -> str:
    """Where the version last approved was withdrawn, the sentence with which every refusal on the mix starts."""
    if (version := _last_approved(connection, mix_id)) is None:
        return ""
    step = material(connection, mix_id, version).history[-1]
    if step.status != "withdrawn":
        return ""
    when = f"on {step.at:%Y-%m-%d} by {step.by}"
    return f'The approved version {mix_id}@{version} was withdrawn {when} ("{step.reason}"). '


def _no_mix(mix_id: str) -> FibrelabError:
    return not_found(
        f'The registry has no mix "{mix_id}".', "`fibrelab registry list` shows those that it has."
    )


def all_versions(connection: Connection, mix_id: str) -> list[Material]:
    query = select(versions).where(versions.c.mix_id == mix_id).order_by(versions.c.version)
    if rows := connection.execute(query).all():
        return [_as_of_today(connection, row) for row in rows]
    raise _no_mix(mix_id)


def conditions(status: str | None, least_class: str | None, search: str | None) -> list[ColumnElement[bool]]:
    found: list[ColumnElement[bool]] = []
    if status is not None:
        if status not in get_args(Status):
            raise FibrelabError.of(
                "value-invalid", f'"{status}" is no status.', f"Use one of {listed(get_args(Status))}."
            )
        found.append(_STATUS == status)  # noqa: SIM300
    if least_class:
        least = parse_class(least_class)
        found += [
            versions.c[_STRENGTH_COLUMNS[name]] >= at - ROUNDING_SLACK for name, at in least.limits.items()
        ]
        if least.concrete:
            found.append(versions.c.f_ck_mpa >= least.concrete.f_ck)
    found += [
        versions.c.search_text.contains(word, autoescape=True) for word in (search or "").casefold().split()
    ]
    return found


def matching(
    connection: Connection, wanted: list[ColumnElement[bool]], limit: int | None, offset: int
) -> list[Material]:
    check_page(limit, offset)
    query = select(versions).where(*wanted).order_by(versions.c.mix_id, versions.c.version.desc())
    rows = connection.execute(query.limit(limit).offset(offset)).all()
    return [_as_of_today(connection, row) for row in rows]


def count(connection: Connection, wanted: list[ColumnElement[bool]]) -> int:
    return connection.scalar(select(func.count()).select_from(versions).where(*wanted)) or 0


def _as_of_today(connection: Connection, row: Row[Any]) -> Material:
    stored = parsed(Material, row.material_json, f"{row.mix_id}@{row.version}")
    taken = connection.execute(_HISTORY, {"mix_id": row.mix_id, "version": row.version})
    history = tuple(
        Step(status=step.status, by=step.taken_by, at=step.taken_at, reason=step.reason)
        for step in sorted(taken, key=lambda step: step.entry)
    )
    findings = (*_standing(stored, history[-1]), *revised_batches(connection, stored), *stored.findings)
    return stored.model_copy(update={"status": history[-1].status, "history": history, "findings": findings})


def _standing(stored: Material, last: Step) -> Iterator[Finding]:
    name = f"{stored.mix.id}@{stored.version}"
    if last.status == "draft":
        yield warning(
            "not-approved", f"{name} is a draft that nobody has approved.", "Do not design with it."
        )
    elif last.status != "approved":
        yield warning(
            "not-approved",
            f"{name} was {last.status} on {last.at:%Y-%m-%d} by {last.by}, and is not for new designs. "
            f"Reason: {last.reason}",
        )


def revised_batches(connection: Connection, version: Material) -> Iterator[Finding]:
    for batch in version.batches:
        latest = connection.scalar(_LAST_REVISION, {"batch_id": batch.id})
        if latest != batch.revision:
            yield warning(
                "batch-revised",
                f"{version.mix.id}@{version.version} rests on revision {batch.revision} of batch {batch.id}, "
                "which has since been revised.",
                f"Review revision {latest}, and approve a version that rests on it.",
            )
