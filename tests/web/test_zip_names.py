import io
import struct
import unicodedata
import zipfile
import zlib

import pytest
from starlette.datastructures import FormData, UploadFile

from fibrelab.web.uploads import files_of


class Unflagged(zipfile.ZipInfo):
    """Its name is written as the bytes that it has in code page 437."""

    def _encodeFilenameFlags(self):
        return self.filename.encode("cp437"), self.flag_bits


def unpacked(members, extra=b""):
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        for raw, content in members.items():
            member = Unflagged(raw.decode("cp437"))
            member.extra = extra
            archive.writestr(member, content)
    upload = UploadFile(io.BytesIO(stream.getvalue()), filename="batch.zip")
    return set(files_of(FormData([("files", upload)]), 10**6)[1])


@pytest.mark.parametrize(
    ("name", "page"),
    [
        ("Träger", "cp437"),
        ("Prøve", "cp850"),
        ("Płyta", "cp852"),
        ("Těleso", "cp852"),
        ("Балка", "cp866"),
        ("供試体表", "cp932"),
        ("试件", "gbk"),
    ],
)
def test_names_from_windows_keep_their_letters(name, page):
    assert unpacked({b"b\\": b"", f"b\\{name} 1.csv".encode(page): b"1"}) == {f"{name} 1.csv"}


@pytest.mark.parametrize(
    ("name", "page"), [("Б1", "cp866"), ("Ž1", "cp852"), ("Ø1", "cp850"), ("甲1", "gbk")]
)
def test_the_sheet_settles_what_one_letter_cannot(name, page):
    members = {f"{name}.csv".encode(page): b"1", b"specimens.csv": f"specimen\n{name}\n".encode()}
    assert f"{name}.csv" in unpacked(members)


def test_names_from_macos_are_composed():
    assert unpacked({unicodedata.normalize("NFD", "Träger.csv").encode(): b"1"}) == {"Träger.csv"}


@pytest.mark.parametrize(("made_for", "name"), [(b"_1.csv", "Ł1.csv"), (b"other.csv", "_1.csv")])
def test_the_unicode_path_holds_for_the_name_that_it_was_made_for(made_for, name):
    body = struct.pack("<BI", 1, zlib.crc32(made_for)) + "Ł1.csv".encode()
    assert unpacked({b"_1.csv": b"1"}, struct.pack("<HH", 0x7075, len(body)) + body) == {name}
