"""Entering a project's settings, pours, samples, results and decisions, from the page or through the API.

Each step writes one of the project's files anew, and adds a revision. What would bring a fault is refused whole.
"""

import datetime
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import tomli_w

from fibrelab.actions.registry import Registry, database_of
from fibrelab.actions.revise import Cells, with_sheet
from fibrelab.actions.standing import Standing, reviewed, standing
from fibrelab.actions.start import new_project
from fibrelab.actions.store import store_project
from fibrelab.evaluation.batch import evaluate
from fibrelab.model.batch import Source
from fibrelab.model.finding import FibrelabError
from fibrelab.model.notation import listed
from fibrelab.model.project import Project
from fibrelab.model.qa import INITIAL, Check, Pour
from fibrelab.model.results import Results
from fibrelab.qa.control import weak_beams
from fibrelab.qa.limits import limits_of
from fibrelab.qa.project import PROJECT_FILE, project_of
from fibrelab.qa.sheets import DECISIONS, POURS, SAMPLES, Kind, by_name, checked, rows_in, with_rows
from fibrelab.reading.folders.settings import BATCH_FILE, read_toml
from fibrelab.reading.folders.source import with_laboratory
from fibrelab.registry.ledger import new_entry
from fibrelab.registry.origins import Offer, Origin
from fibrelab.registry.projects import Folder, Inputs, subject
from fibrelab.validation.cells import name_key, read_reason

Files = Mapping[str, bytes]

_TRIES = 5
_REFUSED = (
    "pour-repeated",
    "pour-unknown",
    "pour-missing",
    "sample-repeated",
    "sheet-invalid",
    "disposition-before-pour",
    "not-found",
    "duplicate-record",
    "strength-implausible",
    "dates-conflict",
)
"""Faults of the rows themselves. Others, such as a batch that two projects could claim, need the entry first."""


@dataclass(frozen=True)
class Clerk:
    """Who enters, and by which way. Each method gives the project as it then stands."""

    location: str
    project_id: str
    origin: Origin
    by: str | None

    def set_up(self, settings: Mapping[str, Any], near: Path) -> Check:
        """`near` is where lab.toml is looked for."""
        source = Source(self.project_id, with_laboratory(near, new_project(settings), PROJECT_FILE))
        with Registry(self.location) as registry:
            if any(name_key(each.project_id) == name_key(self.project_id) for each in registry.projects()):
                statement = f'The registry has a project "{self.project_id}" already.'
                raise FibrelabError.of("project-id-taken", statement, "Give another id, or open that one.")
            return self._store(registry, Inputs(source, Folder()), None)

    def change_settings(self, values: Mapping[str, Any], revision: int, near: Path | None = None) -> Check:
        """By their paths, such as specification.mix. None leaves one out.

        A project that has no folder takes the lab.toml that now lies `near`, since no other way would bring it.
        """
        with Registry(self.location) as registry, database_of(registry).reading() as connection:
            has_folder = any(each.origin == "folder" for each in subject(connection, self.project_id).history)

        def changed(files: Files, _: Check) -> Files:
            document = _lowered(read_toml(PROJECT_FILE, files[PROJECT_FILE]))
            for path, value in values.items():
                table, _dot, key = path.rpartition(".")
                place = document.setdefault(table, {}) if table else document
                place.pop(key.lower(), None)
                place |= {} if value is None else {key: value}
            files = {**files, PROJECT_FILE: tomli_w.dumps(document | {"id": self.project_id}).encode()}
            return with_laboratory(near, files, PROJECT_FILE) if near and not has_folder else files

        return self._change(changed, revision)

    def add_pours(self, rows: Sequence[Cells]) -> Check:
        return self._add(POURS, rows, lambda row, check: _refuse_a_taken_name(row["pour"], check))

    def add_samples(self, rows: Sequence[Cells]) -> Check:
        return self._add(SAMPLES, rows, _refuse_a_faulty_sample)

    def change_pour(self, pour: str, cells: Cells, revision: int | None = None) -> Check:
        """An empty text clears a cell. Its samples and dispositions follow a new name."""

        def is_it(row: Cells) -> bool:
            return name_key(row.get("pour", "")) == name_key(pour)

        def changed(files: Files, check: Check) -> Files:
            files = self._edited(files, POURS, lambda _, row: is_it(row), cells)
            if name_key(name := cells.get("pour", pour)) == name_key(pour):
                return files
            _refuse_a_new_name(pour_in(check, pour), name, check)
            for kind in (SAMPLES, DECISIONS):
                if any(map(is_it, rows := rows_in(files, kind).values())):
                    files = with_rows(
                        files, kind, [row | {"pour": name} if is_it(row) else row for row in rows]
                    )
            return files

        return self._change(changed, revision)

    def exclude_sample(self, line: int, reason: str, revision: int) -> Check:
        """It stays in view, with its reason. `line` is the sample's in that revision."""
        (row,) = checked(SAMPLES, [{"sample": "x", "pour": "x", "exclude": reason}])
        if not read_reason(row.get("exclude", "")):
            raise FibrelabError.of(
                "value-missing", "No reason is given.", "Say why the sample is not to count."
            )
        return self._change(
            lambda files, _: self._edited(files, SAMPLES, lambda at, _: at == line, {"exclude": reason}),
            revision,
        )

    def decide(self, cells: Cells, fingerprint: str | None = None) -> Check:
        """A disposition. `fingerprint` is that of the failures that the person had before them."""

        def decided(files: Files, check: Check) -> Files:
            (row,) = checked(DECISIONS, [cells])
            pour = pour_in(check, row["pour"])
            _refuse_needless(pour, fingerprint, datetime.date.fromisoformat(row["date"]))
            row |= {"pour": pour.id, "covers": pour.fingerprint or ""}
            return with_rows(files, DECISIONS, [*rows_in(files, DECISIONS).values(), row])

        return self._change(decided)

    def add_results(
        self, batch_id: str, laboratory: str, tested: datetime.date, rows: Sequence[Cells]
    ) -> Check:
        """Another laboratory's strengths, which become a control batch of typed beams."""
        _refuse_the_future(tested)
        for row in rows:
            if not any(cell for name, cell in row.items() if name.endswith("_MPa")):
                statement = f"Beam {row.get('specimen') or 'without a name'} has no strength."
                raise FibrelabError.of("value-missing", statement, "Fill it in, or leave the row out.")
        batch = {"id": batch_id, "laboratory": {"name": laboratory}, "test": {"tested": tested}}
        with Registry(self.location) as registry:
            before = standing(database_of(registry), self.project_id)
            project = project_of((inputs := before.with_files()).source)
            own = {"purpose": "production", "project": project.id, "mix": {"id": project.specification.mix}}
            settings = tomli_w.dumps({**batch, **own, "simulated": project.simulated}).encode()
            evaluation = evaluate(Source(batch_id, with_sheet({BATCH_FILE: settings}, _some(rows))))
            beams = evaluation.results.specimens
            if faults := [each for beam in beams for each in beam.findings if each.severity == "error"]:
                raise FibrelabError(*faults)
            _refuse_lacking_strengths(evaluation.results, project)
            for beam in beams:
                if name_key(beam.pour or "") != INITIAL:
                    pour_in(before.check, beam.pour or "")
            if any(name_key(each.batch_id) == name_key(batch_id) for each in registry.batches()):
                advice = f'For more beams of that report, give a number such as "{batch_id}/2". Or edit that batch.'
                raise FibrelabError.of(
                    "batch-id-taken", f'The registry has a batch "{batch_id}" already.', advice
                )
            fresh = {evaluation.results.batch.id: evaluation}
            _refuse_new_faults(before.check, reviewed(database_of(registry), inputs, None, fresh), inputs)
            registry.store(evaluation, by=self.by, origin=self.origin, after=0)
        return self._change(lambda files, _: files)

    def _add(self, kind: Kind, rows: Sequence[Cells], vet: Callable[[Cells, Check], None]) -> Check:
        new = checked(kind, _some(rows))

        def added(files: Files, check: Check) -> Files:
            for row in new:
                vet(row, check)
            return with_rows(files, kind, [*rows_in(files, kind).values(), *new])

        return self._change(added)

    def _edited(self, files: Files, kind: Kind, is_it: Callable[[int, Cells], bool], cells: Cells) -> Files:
        rows = rows_in(files, kind)
        if (line := next((at for at, row in rows.items() if is_it(at, row)), None)) is None:
            raise FibrelabError.of("not-found", f"Project {self.project_id} has no such {kind.row}.")
        changed = rows[line] | cells
        # A sample is often excluded for the very cell that is faulty.
        rows[line] = changed if cells.get("exclude") else checked(kind, [changed])[0]
        return with_rows(files, kind, list(rows.values()))

    def _change(self, change: Callable[[Files, Check], Files], revision: int | None = None) -> Check:
        """Without `revision` it adds to whatever is the latest, also where a colleague has just been quicker."""
        with Registry(self.location) as registry:
            for tries_left in reversed(range(_TRIES)):
                before = standing(database_of(registry), self.project_id)
                if revision not in (None, before.revision):
                    break
                inputs = before.with_files()
                source = inputs.source
                changed = replace(source, files=change(source.files, before.check))
                try:
                    return self._store(registry, replace(inputs, source=changed), before)
                except FibrelabError as fault:
                    if fault.findings[0].code != "project-revised" or not tries_left:
                        raise
        statement = f"Project {self.project_id} has been changed in the meantime."
        raise FibrelabError.of("project-revised", statement, "Open it again, and make your change there.")

    def _store(self, registry: Registry, inputs: Inputs, before: Standing | None) -> Check:
        database = database_of(registry)
        check = reviewed(database, inputs, None)
        _refuse_new_faults(before.check if before else None, check, inputs)
        offer = Offer(self.origin, self.by, before.revision if before else 0)
        # A batch may have failed a pour since the last revision, and no stored check would then show that.
        if before and _failing(before.check) - _failing(check):
            with new_entry(database, f"check {self.project_id}") as entry:
                stored = store_project(entry, before.check, before.with_files(), offer)
            offer, check = replace(offer, after=stored.revision), reviewed(database, inputs, None)
        with new_entry(database, f"enter into {self.project_id}") as entry:
            store_project(entry, check, inputs, offer)
        return check


def _failing(check: Check) -> set[str]:
    judged = {INITIAL: check.initial_testing, **{pour.id: pour for pour in check.pours}}
    return {name for name, each in judged.items() if each.failures}


def pour_in(check: Check, name: str) -> Pour:
    if found := next((each for each in check.pours if name_key(each.id) == name_key(name)), None):
        return found
    cause = f'has no pour "{name}"' if name else "needs the pour of each result"
    raise FibrelabError.of(
        "pour-unknown", f"Project {check.project.id} {cause}.", "Enter the pour first, or correct its name."
    )


def _some(rows: Sequence[Cells]) -> Sequence[Cells]:
    if not rows:
        raise FibrelabError.of("value-missing", "No row is filled in.")
    return rows


def _lowered(table: Mapping[str, Any]) -> dict[str, Any]:
    return {
        key.strip().lower().replace(" ", "_").replace("-", "_"): _lowered(value)
        if isinstance(value, dict)
        else value
        for key, value in table.items()
    }


def _refuse_the_future(day: datetime.date) -> None:
    if day > datetime.date.today():
        raise FibrelabError.of("value-invalid", f"{day} is still to come.", "Check the date.")


def _refuse_needless(pour: Pour, fingerprint: str | None, day: datetime.date) -> None:
    if fingerprint not in (None, pour.fingerprint):
        statement = f"The results of pour {pour.id} have changed in the meantime."
        raise FibrelabError.of(
            "project-revised", statement, "Open the pour again, and decide on what it shows now."
        )
    _refuse_the_future(day)
    if pour.verdict == "conforms":
        raise FibrelabError.of("status-conflict", f"Pour {pour.id} conforms, so there is nothing to decide.")


def _refuse_a_taken_name(name: str, check: Check) -> None:
    if any(name_key(each.id) == name_key(name) for each in check.pours):
        statement = f"Project {check.project.id} has a pour {name} already."
        raise FibrelabError.of("pour-repeated", statement, "Give each pour a name of its own.")


def _refuse_a_new_name(pour: Pour, name: str, check: Check) -> None:
    _refuse_a_taken_name(name, check)
    if holders := list(dict.fromkeys(beam.batch for beam in pour.beams)):
        statement = (
            f"Pour {pour.id} keeps its name, because beams of batch {listed(holders)} are filed under it."
        )
        raise FibrelabError.of("status-conflict", statement, "Give the other name as its element.")


def _refuse_lacking_strengths(results: Results, project: Project) -> None:
    """Mostly a block that was pasted into other columns. A beam that fails by what it has is taken."""
    weak = {each.id for each in weak_beams(results, project)}
    for beam in (each for each in results.specimens if each.id not in weak):
        if lacking := [name for name in limits_of(project).beam_MPa if beam.strength(name) is None]:
            advice = (
                "Check that each value stands in its column. Give 0 where the beam had fractured by then."
            )
            raise FibrelabError.of("value-missing", f"Beam {beam.id} has no {listed(lacking)}.", advice)


def _refuse_a_faulty_sample(row: Cells, check: Check) -> None:
    """A mass without a volume is mostly a block that was pasted one column off."""
    if name_key(row.get("pour", "")) != INITIAL:
        pour_in(check, row.get("pour", ""))
    with suppress(ValueError):  # Any spelling will do, or none.
        _refuse_the_future(datetime.date.fromisoformat(row.get("date", "")))
    if "volume_l" not in row if "mass_g" in row else "content_kg_m3" not in row:
        cause = "a mass and no volume" if "mass_g" in row else "no result"
        advice = "Give the content, or the mass and the volume."
        raise FibrelabError.of("value-missing", f"Fibre sample {row['sample']} has {cause}.", advice)


def _refuse_new_faults(earlier: Check | None, later: Check, inputs: Inputs) -> None:
    """By their count, since the lines that they name may have moved."""
    before, after = earlier.findings if earlier else (), later.findings
    known, now = (
        Counter(each.code for each in findings if each.severity == "error") for findings in (before, after)
    )
    said = {each.message for each in before}
    more = [each for each in after if each.code in _REFUSED and now[each.code] > known[each.code]]
    if more:
        new = [each for each in more if each.message not in said] or more
        raise FibrelabError(*(by_name(each, inputs.source.files) for each in new))
