"""Entering a batch, or editing one: from dropped files to a stored revision."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from fastapi import APIRouter, Request, Response

from fibrelab.actions.project_entry import pour_in
from fibrelab.actions.registry import Registry
from fibrelab.actions.revise import SETTLEMENT, rows_behind, without_lapsed_acceptances
from fibrelab.model.batch import Source
from fibrelab.model.comparison import differences
from fibrelab.model.finding import FibrelabError
from fibrelab.model.lists import files_in
from fibrelab.model.qa import INITIAL
from fibrelab.model.results import Results
from fibrelab.reading.folders.settings import BATCH_FILE, LAB_FILE
from fibrelab.reading.folders.strays import is_sheet
from fibrelab.web import downloads, jobs
from fibrelab.web.pages import familiar, machines
from fibrelab.web.pages.fields import FIELDS, GROUPS, as_typed, at
from fibrelab.web.pages.form import NUMBER, ROLES, Entry
from fibrelab.web.pages.preview import Preview, preview
from fibrelab.web.pages.projects import standing
from fibrelab.web.pages.rendering import go_to, link, page
from fibrelab.web.pages.settling import BatchId
from fibrelab.web.site import TheSite, TokenName
from fibrelab.web.uploads import Posted, files_of, text_of

router = APIRouter()


@router.get("/enter")
def new(
    request: Request, site: TheSite, project: str | None = None, pour: str = "", like: str | None = None
) -> Response:
    """With a batch to be like, or a project and one of its pours, the form starts with what those tell."""
    if project is None:
        return _form(
            request, Entry(site, typed=familiar.like(site, like) if like else {}, remember=True), Preview()
        )
    check = standing(site, project).check
    typed = {"project": project, "mix.id": check.project.specification.mix}
    typed["simulated"] = as_typed(check.project.simulated)
    if pour and pour != INITIAL:
        typed |= {"purpose": "production", "test.cast": as_typed(pour_in(check, pour).date)}
    return _form(
        request, Entry(site, typed=typed, pour="" if pour == INITIAL else pour, remember=True), Preview()
    )


@router.get("/batch/edit")
def edit(request: Request, site: TheSite, batch_id: BatchId) -> Response:
    revision = site.registry.revisions(batch_id)[-1].revision
    source, results = site.registry.source(batch_id, revision), site.registry.results(batch_id, revision)
    entry = Entry(site, revision, typed={"id": batch_id, "mix.id": results.batch.mix.id})
    entry.add(source.files)
    entry.rows = site.workers.run(rows_behind, source, results)
    seen = _looked_at(entry, {}, ())
    machines.reopened(entry, results.batch.channels)
    return _form(request, entry, seen)


@router.post("/enter")
def change(request: Request, site: TheSite, form: Posted, by: TokenName, revision: int = 0) -> Response:
    """Every button of the form comes here, and gets the form back unless the batch was stored."""
    entry = Entry.posted(site, form, revision)
    if isinstance(removed := form.get("remove"), str):
        entry.remove(removed)
    if NUMBER.fullmatch(beam := text_of(form, "remove-beam")):
        del entry.rows[int(beam) : int(beam) + 1]
    before = replace(
        entry, files=dict(entry.files), typed=dict(entry.typed), mistakes=dict(entry.mistakes), overruled=[]
    )
    try:
        folder, dropped = files_of(form, site.upload_limit_bytes)
        sheet = entry.add(dropped)
        entry.typed["id"] = entry.typed["id"] or folder or ""
        seen = _looked_at(entry, sheet, list(dropped))
        if (dropped or removed or beam) and machines.recognise(entry):
            seen = _looked_at(entry, {}, ())
    except FibrelabError as fault:
        entry = before
        entry.mistakes["files"] = f"{fault}\nNone of these files was taken in."
        dropped, seen = {}, _looked_at(entry, {}, ())
    if "evaluate" not in form or dropped:
        return _form(request, entry, seen)
    _note_what_is_missing(entry, seen)
    if not entry.mistakes:
        try:
            return go_to(request, link("/batch", id=_store(entry, by)))
        except FibrelabError as fault:
            entry.mistakes["evaluate"] = str(fault).replace(f"{BATCH_FILE}: ", "")
    return _form(request, entry, seen, 422)


@router.get("/enter/photo")
def photo(site: TheSite, sha256: str) -> Response:
    return downloads.photo(site.dropped.get(sha256))


def _looked_at(entry: Entry, sheet: Mapping[str, bytes], dropped: Collection[str]) -> Preview:
    seen = entry.site.workers.run(preview, entry.source(sheet), entry.rows, sheet, dropped)
    entry.rows = [{"pour": entry.pour} | row if entry.pour and dropped else row for row in seen.rows]
    entry.mistakes |= {f"beam-{index}-{column}": text for (index, column), text in seen.faults.items()}
    batch_id = entry.typed["id"]
    if (
        batch_id
        and not entry.revision
        and "id" not in entry.mistakes
        and entry.site.latest_revision(batch_id)
    ):
        entry.mistakes["id"] = (
            "The registry has a batch of this id. Give another, or open that one and edit it."
        )
    return seen


def _note_what_is_missing(entry: Entry, seen: Preview) -> None:
    for path, field in FIELDS.items():
        if field.required and not entry.typed[path]:
            entry.mistakes[path] = "This is needed."
    for name in (name for name, rows in seen.photos.items() if not rows):
        entry.mistakes[f"photo:{name}"] = "Choose its beam, or remove it."
    if not seen.rows:
        entry.mistakes.setdefault("files", "There is no beam yet. Drop the machine's exports here.")
    elif all(look.findings and not look.sketch for look in seen.looks):
        entry.mistakes.setdefault("files", "No record can be read yet. Each one says why.")


def _store(entry: Entry, by: str | None) -> str:
    site, source = entry.site, replace(entry.source({}), name=entry.typed["id"])
    results = site.workers.run(jobs.results_of, source)
    batch_id = results.batch.id
    if entry.revision:
        before = site.registry.results(batch_id, entry.revision)
        source, results = site.workers.run(without_lapsed_acceptances, source, results, before)
    # Saving with nothing changed must not mark an approved material as resting on a revised batch.
    if not entry.revision or _differs(results, source, site.registry):
        site.store(results, source, by, after=entry.revision)
    machines.remember(entry, results)
    return batch_id


def _differs(results: Results, source: Source, registry: Registry) -> bool:
    """In more than the layout of the two files that the form writes anew."""

    def kept(of: Source) -> dict[str, str]:
        return {
            name: each for name, each in of.file_hashes.items() if name != BATCH_FILE and not is_sheet(name)
        }

    stored = registry.results(results.batch.id)
    changed = differences(stored, results, besides=("files", "input_sha256"))
    return bool(changed) or kept(source) != kept(registry.source(results.batch.id))


def _form(request: Request, entry: Entry, seen: Preview, status: int = 200) -> Response:
    inherited = entry.inherited()
    in_rows = {name for row in entry.rows for name in files_in(row.get("file"), entry.files)}
    others = [name for name in entry.files if name not in in_rows and name not in seen.photos]
    kept = set(entry.source({}).files.values())
    return page(
        request,
        "entry",
        status,
        entry=entry,
        seen=seen,
        refused=status != 200,
        hashes=entry.shelved(),
        other_files=others,
        not_kept=[
            name for name in others if entry.files[name] not in kept and name not in (BATCH_FILE, LAB_FILE)
        ],
        machine=machines.known(entry.site).get(entry.machine),
        read_as=machines.read_as,
        remarks=seen.remarks(),
        groups=GROUPS,
        roles=ROLES,
        hidden_columns=("file", "table", *SETTLEMENT),
        inherited=inherited,
        defaults={path: as_typed(at(inherited, path)) for path in FIELDS},
        projects={each.project_id: each.project_id for each in entry.site.registry.projects()},
        suggestions=familiar.suggestions(entry.site),
    )
