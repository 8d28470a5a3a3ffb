"""Which photo shows which beam: the one that the sheet says, or else the one whose name it starts with."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from posixpath import basename, splitext

from fibrelab.model.batch import Specimen
from fibrelab.model.finding import Finding, info, warning
from fibrelab.model.lists import FILE_SIGNS, files_in, items_of
from fibrelab.model.notation import listed
from fibrelab.reading.folders.settings import LOGO_FOLDER
from fibrelab.reading.folders.strays import suffix
from fibrelab.reading.vocabulary import fold

_SUFFIXES = (".jpg", ".jpeg", ".png", ".webp")
_STARTS = (b"\xff\xd8", b"\x89PNG", b"RIFF")


def is_photo(name: str) -> bool:
    return suffix(name) in _SUFFIXES and not name.startswith(f"{LOGO_FOLDER}/")


def _stem(name: str) -> str:
    return fold(splitext(basename(name))[0])


def _is_named_after(photo: str, beam: str) -> bool:
    """As "B1.jpg" and "B1 crack.jpg" are after B1, and "B10.jpg" is not."""
    stem = _stem(photo)
    return bool(beam) and stem.startswith(beam) and not stem[len(beam) : len(beam) + 1].isalnum()


def may_show_a_beam(photo: str, records: Iterable[str], cells: Collection[str]) -> bool:
    """Before the beams are known. `cells` are those of the specimen sheet."""
    names = [*map(_stem, records), *map(fold, cells)]
    return any(_is_named_after(photo, each) or fold(basename(photo)) in each for each in names)


def photos_by_beam(
    specimens: Sequence[Specimen], files: Mapping[str, bytes]
) -> tuple[dict[str, list[str]], list[Finding]]:
    photos = sorted(filter(is_photo, files))
    found: dict[str, list[str]] = {each.id: [] for each in specimens}
    findings = []

    def meant_by(text: str) -> list[str]:
        wanted = fold(text.replace("\\", "/"))
        return [each for each in photos if fold(each) == wanted] or [
            each for each in photos if fold(basename(each)) == wanted
        ]

    for beam in (each for each in specimens if each.photo):
        for text in items_of(beam.photo or "", FILE_SIGNS, meant_by):
            if len(meant := meant_by(text)) == 1:
                found[beam.id] += meant
            else:
                advice = f'Put "{text}" among its files once, as JPEG, PNG or WebP, or correct the name.'
                findings.append(warning("photo-missing", f"A photo of beam {beam.id} was not found.", advice))
    named = {photo for each in found.values() for photo in each}
    left: list[str] = []
    for photo in (each for each in photos if each not in named):
        (found[owner] if (owner := _namesake(photo, specimens, files)) else left).append(photo)
    if left:
        advice = "Start a photo's name with its beam's, or give it in the specimen sheet's column photo."
        findings.append(info("photo-unassigned", f"No beam is known for {listed(left)}.", advice))
    if damaged := [each for each in photos if each not in left and not files[each].startswith(_STARTS)]:
        advice = "Save it again as JPEG or PNG."
        findings.append(warning("photo-missing", f"No picture can be read in {listed(damaged)}.", advice))
    return found, findings


def _namesake(photo: str, specimens: Sequence[Specimen], files: Collection[str]) -> str | None:
    """The beam with the longest name that fits: by its id, or else by its record's. None where two fit alike."""
    by_id = [(fold(each.id), each.id) for each in specimens]
    by_record = [(_stem(name), each.id) for each in specimens for name in files_in(each.file, files)]
    for names in (by_id, by_record):
        if fitting := [(len(name), beam) for name, beam in names if _is_named_after(photo, name)]:
            best = {beam for length, beam in fitting if length == max(fitting)[0]}
            return best.pop() if len(best) == 1 else None
    return None
