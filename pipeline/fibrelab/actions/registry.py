"""The registry as the rest of the program, and design software, see it."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date, datetime
from functools import partial
from pathlib import Path
from typing import Self

from sqlalchemy import Connection

from fibrelab.actions import approve as approval
from fibrelab.actions.refused import offering
from fibrelab.actions.store import store_batch
from fibrelab.model.batch import Source
from fibrelab.model.finding import Finding
from fibrelab.model.issue import ProjectIssue, ReportIssue
from fibrelab.model.material import Material, Status
from fibrelab.model.notebook import Listing
from fibrelab.model.qa import Check
from fibrelab.model.results import Evaluation, Results
from fibrelab.model.settings import Method
from fibrelab.registry import batches, materials, projects, reports
from fibrelab.registry.backup import backup
from fibrelab.registry.database import Database
from fibrelab.registry.ledger import new_entry
from fibrelab.registry.location import locate
from fibrelab.registry.mixes import contradictions
from fibrelab.registry.numbering import set_next
from fibrelab.registry.origins import Offer, Origin
from fibrelab.registry.records import BatchSummary, ProjectSummary, Stored, StoredProject, Verification
from fibrelab.registry.reports import Render
from fibrelab.registry.status_changes import StatusChanges, following
from fibrelab.registry.upgrading import open_registry
from fibrelab.registry.verification import verify
from fibrelab.registry.wording import person_or_account


class Registry:
    """A registry in an SQLite file or at a PostgreSQL URL. Threads may share one; each call is atomic.

    Without a location it is FIBRELAB_REGISTRY, else the one that lab.toml names, else registry.db. Refusals
    are `FibrelabError`s, with the code `not-found` for what is not there. The methods named `store...` are steps
    of fibrelab's own; programs use `fibrelab.run` and `fibrelab.issue_report`.
    """

    def __init__(
        self, location: str | Path | None = None, *, create: bool = False, near: Path | None = None
    ) -> None:
        self.near = near
        """The folder in or above which lab.toml is looked for, in place of the current one."""
        self._database = Database(locate(location, near), create=create)
        self._evaluated_again: dict[tuple[object, ...], Callable[[Material], Material]] = {}
        try:
            open_registry(self._database, create=create)
        except BaseException:
            self.close()
            raise

    @property
    def location(self) -> str:
        """For printing: a password is left out."""
        return self._database.location

    @property
    def cautions(self) -> tuple[Finding, ...]:
        """About where it lies, such as on a network share."""
        return self._database.cautions

    def close(self) -> None:
        self._database.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"Registry({self.location!r})"

    def store(
        self,
        evaluation: Evaluation,
        *,
        by: str | None = None,
        origin: Origin = "folder",
        after: int | None = None,
        replace: bool = False,
    ) -> Stored:
        """Add a revision, unless the latest has the same input and results. Initial testing adds a draft too.

        A revision that came another way is not undone, unless `after` names it or `replace` is set.
        """
        offer = Offer(origin, by, after, replace)
        with offering(self._database, evaluation, offer) as entry:
            return store_batch(entry, evaluation, offer)

    def reevaluate(self, batch_id: str, *, by: str | None = None) -> Stored:
        """Evaluate the stored files of a batch's latest revision with this release. Other results add a revision."""
        from fibrelab.evaluation.batch import evaluate  # SciPy is slow to import, and readers do not need it.

        with new_entry(self._database, f"store {batch_id}") as entry:
            return store_batch(
                entry, evaluate(batches.source(entry.connection, batch_id, None)), Offer(by=by)
            )

    def batches(
        self, *, mix_id: str | None = None, limit: int | None = None, offset: int = 0
    ) -> Listing[BatchSummary]:
        """The latest revision of each batch, the last stored first."""
        with self._database.reading() as connection:
            return Listing(batches.latest_revisions(connection, mix_id, limit, offset))

    def count_batches(self, *, mix_id: str | None = None) -> int:
        with self._database.reading() as connection:
            return batches.count(connection, mix_id)

    def revisions(self, batch_id: str) -> Listing[BatchSummary]:
        """Every revision of a batch, from the first."""
        with self._database.reading() as connection:
            return Listing(batches.history(connection, batch_id))

    def results(self, batch_id: str, revision: int | None = None) -> Results:
        with self._database.reading() as connection:
            return batches.results(connection, batch_id, revision)

    def contradictions(self, batch_id: str) -> tuple[Finding, ...]:
        """Where a batch gives its mix another concrete class, fibre or dosage than the registry has."""
        with self._database.reading() as connection:
            return tuple(
                contradictions(connection, batches.results(connection, batch_id).batch.mix, [batch_id])
            )

    def source(self, batch_id: str, revision: int | None = None) -> Source:
        """The raw files and settings, byte for byte."""
        with self._database.reading() as connection:
            return batches.source(connection, batch_id, revision)

    def material(self, ref: str) -> Material:
        """MIX is the mix's approved version. MIX@N is that version whatever its status, which is marked."""
        with self._database.reading() as connection:
            return self._today(connection, materials.material(connection, *materials.split(connection, ref)))

    def _today(self, connection: Connection, material: Material) -> Material:
        """With what this release finds where an earlier one evaluated it, and what a draft contradicts."""
        # A restored registry may give the same number to another version.
        key = material.mix.id, material.version, material.batches, material.history[0].at
        if key not in self._evaluated_again and batches.by_earlier_release(connection, material.batches):
            from fibrelab.actions.reevaluate import amendment

            self._evaluated_again[key] = amendment(connection, material)
        if amend := self._evaluated_again.get(key):
            material = amend(material)
        if material.status == "draft":
            found = contradictions(connection, material.mix, [each.id for each in material.batches])
            material = material.model_copy(update={"findings": (*material.findings, *found)})
        return material

    def _listed(self, connection: Connection, found: list[Material]) -> Listing[Material]:
        """Only the approved are evaluated again for a list: the others are marked as not for design already."""
        return Listing(self._today(connection, each) if each.status == "approved" else each for each in found)

    def materials(
        self,
        *,
        status: Status | None = None,
        least_class: str | None = None,
        search: str | None = None,
        limit: int | None = None,
        offset: int = 0,
    ) -> Listing[Material]:
        """Versions by mix, the newest first. `least_class` is such as "4c" or "C35/45-R13/R32"."""
        wanted = materials.conditions(status, least_class, search)
        with self._database.reading() as connection:
            return self._listed(connection, materials.matching(connection, wanted, limit, offset))

    def count_materials(
        self, *, status: Status | None = None, least_class: str | None = None, search: str | None = None
    ) -> int:
        wanted = materials.conditions(status, least_class, search)
        with self._database.reading() as connection:
            return materials.count(connection, wanted)

    def versions(self, mix_id: str) -> Listing[Material]:
        """Every version of a mix, from the first."""
        with self._database.reading() as connection:
            return self._listed(connection, materials.all_versions(connection, mix_id))

    def status_changes(
        self, *, since: datetime | str | None = None, after: str | None = None, limit: int = 100
    ) -> StatusChanges:
        """What was approved, superseded or withdrawn from a time with its zone on, or after an answer's cursor."""
        with self._database.reading() as connection:
            return following(connection, since, after, limit)

    def obstacles(self, ref: str) -> tuple[Finding, ...]:
        """What `approve` would refuse MIX@N for."""
        material = self.material(ref)
        with self._database.reading() as connection:
            return approval.obstacles(connection, material)

    def approve(self, ref: str, *, by: str, reason: str | None = None) -> Material:
        """Approve the draft MIX@N, which supersedes the version approved before.

        Where today's lab.toml lists approvers, `by` must be one of them.
        """
        with new_entry(self._database, f"approve {ref}") as entry:
            people = partial(approval.approvers_of, near=self.near, registry=self.location)
            return approval.approve(entry, ref, by, reason, self._today, people)

    def withdraw(self, ref: str, *, by: str, reason: str) -> Material:
        """Take a version out of use for good. No earlier version comes back in its place."""
        with new_entry(self._database, f"withdraw {ref}") as entry:
            return approval.withdraw(entry, ref, by, reason)

    def pool(
        self,
        mix_id: str,
        batch_ids: Sequence[str] = (),
        *,
        method: Method | None = None,
        by: str | None = None,
    ) -> Material:
        """A draft from the latest revisions of several batches: by default, all that are not withdrawn."""
        from fibrelab.actions.pool import pool

        with new_entry(self._database, f"pool {mix_id}") as entry:
            return self._today(
                entry.connection, pool(entry, mix_id, batch_ids, method, person_or_account(by))
            )

    def store_report(
        self,
        batch_id: str,
        *,
        by: str,
        render: Render,
        revision: int | None = None,
        prefix: str | None = None,
        changes: str | None = None,
    ) -> ReportIssue:
        """Number a report as PREFIX-YEAR-0001, and keep the files that `render` gives for it, by name.

        `revision` is the one that was reviewed, and is refused if it is no longer the latest. A batch's
        second report amends its first, and needs `changes`. `render` may read the registry but not write to
        it; if it fails, no number is used up.
        """
        with new_entry(self._database, f"issue a report on {batch_id}") as entry:
            return reports.issue_for_batch(entry, batch_id, revision, by, prefix, changes, render)

    def set_next_report_number(self, number: str, *, by: str) -> str:
        """Such as TR-2026-0042, after a backup is restored. The numbers under it are then never given out."""
        with new_entry(self._database, f"number the next report {number}") as entry:
            return set_next(entry, number, by)

    def reports(self, batch_id: str | None = None) -> Listing[ReportIssue]:
        """In the order of issue."""
        with self._database.reading() as connection:
            return Listing(reports.of_batches(connection, batch_id))

    def report_files(self, number: str) -> dict[str, str]:
        """The SHA-256 of each of a report's files, by name."""
        with self._database.reading() as connection:
            return reports.file_hashes(connection, number)

    def report_file(self, number: str, name: str) -> bytes:
        with self._database.reading() as connection:
            return reports.file(connection, number, name)

    def store_project(self, project_id: str, document: str, verdicts: Mapping[str, str]) -> StoredProject:
        """Keep a project's check, given as JSON, with the verdict of each pour, unless nothing has changed."""
        with new_entry(self._database, f"check {project_id}") as entry:
            return projects.store(entry, project_id, document, verdicts)

    def projects(self) -> Listing[ProjectSummary]:
        with self._database.reading() as connection:
            return Listing(projects.summaries(connection))

    def project_json(self, project_id: str, revision: int | None = None) -> str:
        """The JSON of a check, as it was given."""
        with self._database.reading() as connection:
            return str(projects.require(connection, project_id, revision).check_json)

    def project_source(self, project_id: str, revision: int | None = None) -> Source:
        """A project's settings and sheets, byte for byte."""
        with self._database.reading() as connection:
            return projects.source(connection, project_id, revision)

    def project_check(self, project_id: str, *, as_of: date | None = None) -> Check:
        """Where a project stands on a day, by default today, with every batch that the registry now has of it."""
        from fibrelab.actions.standing import standing  # SciPy is slow to import.

        return standing(self._database, project_id, as_of).check

    def project_reports(self, project_id: str | None = None) -> Listing[ProjectIssue]:
        """In the order of issue. `report_file` gives their files too."""
        with self._database.reading() as connection:
            return Listing(reports.of_projects(connection, project_id))

    def verify(self, *, reevaluate: bool = False, head_sha256: str | None = None) -> Verification:
        """Check the database's own structure, the hash chain, the stored files and the triggers.

        `reevaluate` also evaluates every revision again and compares; what a later release corrected is listed and
        is no fault. `head_sha256`, from an earlier verification, must still be in the chain.
        """
        checked = verify(self._database, head_sha256)
        if not reevaluate:
            return checked
        from fibrelab.actions.reevaluate import verified

        return verified(self._database, checked)

    def backup(self, target: str | Path) -> Verification:
        """Copy to a new SQLite file or an empty PostgreSQL database, and verify the copy."""
        return backup(self._database, str(target))


def database_of(registry: Registry) -> Database:
    """For fibrelab's own actions."""
    return registry._database
