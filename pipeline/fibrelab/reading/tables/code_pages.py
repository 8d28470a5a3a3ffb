"""Which code page a few words are in: the one in which they look most like words of one language."""

import re
from collections.abc import Sequence
from functools import cache

_WESTERN = "äöüß àâçéèêëîïôùûœ áéíóúñü áàâãçéêíóôõú àèéìòù åäöé æøåé áðéíóúýþæö éëïö"
_CENTRAL = "ąćęłńóśźż áčďéěíňóřšťúůýž áäčďéíľňóôšťúýž áéíóöőúüű ăâîşţ čćđšž äöüß"
_TURKISH = "çğıöşüâ"
_CYRILLIC = "абвгдеёжзийклмнопрстуфхцчшщъыьэюя абвгґдеєжзиіїйклмнопрстуфхцчшщьюя"
_GREEK = "αβγδεζηθικλμνξοπρστυφχψωςάέήίόύώϊ"
_ALPHABETS = {
    **dict.fromkeys(["cp1252", "cp437", "cp850", "mac-roman"], _WESTERN),
    **dict.fromkeys(["cp1250", "cp852"], _CENTRAL),
    **dict.fromkeys(["cp1251", "cp866"], _CYRILLIC),
    "cp1253": _GREEK,
    "cp1254": _TURKISH,
}
_COMMON = {
    "cp949": (b"\xb0\xa1", b"\xc8\xfe", 0xA1),
    "gbk": (b"\xb0\xa1", b"\xd7\xf9", 0xA1),
    "cp932": (b"\x82\x9f", b"\x98\x72", 0x40),
    "cp950": (b"\xa4\x40", b"\xc6\x7e", 0x40),
}
"""The codes of the everyday characters: the first, the last, and the lowest second byte."""
_BY_CHANCE = 0.9
"""Two bytes fall among the everyday characters more easily than they make two letters of one word."""

TEXT_PAGES = (
    *("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp850", "mac-roman", "cp852", "cp866"),
    *_COMMON,
)
"""Of two that fit equally, the earlier is taken."""
ZIP_PAGES = ("cp437", "cp850", "cp852", "cp866", *_COMMON, "cp1252")
"""Windows writes the names in a zip in the code pages of DOS."""

_SELDOM = dict.fromkeys(["cp1253", "cp1254", "mac-roman", "cp850", "cp852", "cp866"], 0.95)
"""Text in these is rare enough that it must fit better than in the others."""

_SIGNS = "°²³±×§€–—…„“”‘’´«»·Øø№‰½¼¾ºª®©™\u00a0（）［］：，、。μ℃"
_WORD = re.compile(r"[^\x00-@\[-`{-\x7f’´]+|[’´]")
_MISSPELT = re.compile(
    r"ς\w|^[ьъыйęąńůãõìòù]\w|[a-z][ìòù][a-z]{2}|[^aeiou]ñ|œ[^ui]|[άέήίόύώ].*[άέήίόύώ]|^[бвгджзй-нп-тф-ъь]{3,}$"
)
_FAMILIAR = re.compile(
    r"µm|m[²³]|°c|öffn|prüf|träg|prøv|bjælk|flèch|não|ção|sił|ugię|obcią|pękn|płyt|čas\b|zatíž|průhyb|těles|zkuš"
    r"|сил|нагруз|врем|балк|образ|прогиб|раскры|\bкн\b|\bмм\b"
    r"|时间|時間|荷|载|載|位移|变形|變形|変位|挠度|裂|试|試|梁|力|시간|하중|변위|균열|시험|시편"
)
"""Words of a test laboratory, which settle what a few letters cannot."""


def likeliest(words: bytes, pages: Sequence[str]) -> tuple[str, bool]:
    """The page, and whether another that gives other letters fits as well."""
    texts = {page: words.decode(page, "replace") for page in pages}
    fits = {page: round(_fit(page, text), 6) for page, text in texts.items()}
    best = max(pages, key=fits.__getitem__)
    tied = any(fits[page] == fits[best] and texts[page] != texts[best] for page in pages)
    return best, tied or fits[best] <= 0


def _fit(page: str, text: str) -> float:
    """The bytes beyond ASCII that make sense, less those that do not."""
    words = [word for word in _WORD.findall(text) if not word.isascii()]
    if page in _COMMON:
        fit = sum(_fit_of_characters(page, word) for word in words)
    else:
        fit = max(sum(_fit_of_letters(each, word) for word in words) for each in _ALPHABETS[page].split())
    return min(fit * _SELDOM.get(page, 1), fit) + 2 * len(_FAMILIAR.findall(text.lower()))


def _fit_of_letters(alphabet: str, word: str) -> int:
    core = word.strip(_SIGNS).removeprefix("µ")
    letters = [char for char in core if not char.isascii()]
    plain, latin = len(core) - len(letters), alphabet[0] < "α"
    # A Latin word has plain letters among its accented ones, and a Greek or Cyrillic word has none.
    mixed_well = (plain > 0 or len(letters) == 1) if latin else not plain
    # Greek capitals drop their accents.
    cased_well = all(
        part[1:] == part[1:].lower() or (part.replace("ß", "").isupper() and not re.search("[Ά-Ώ]", part))
        for part in re.split(r"(?<=[a-z])(?=[A-Z])|(?<=[а-я])(?=[А-Я]$)", core)
    )
    if letters and not (mixed_well and cased_well and not _MISSPELT.search(core.lower())):
        return -len(letters)
    return len(word) - len(core) + sum(1 if char.lower()[0] in f"{alphabet}i" else -1 for char in letters)


def _fit_of_characters(page: str, word: str) -> float:
    # One such character among Latin letters is an accented letter that has swallowed its neighbour.
    alone = sum(not char.isascii() for char in word) == 1 and len(word) > 1
    return sum(_fit_of_character(page, char) * (0.5 if alone else 1) for char in word if not char.isascii())


@cache
def _fit_of_character(page: str, char: str) -> float:
    first, last, lowest = _COMMON[page]
    code = char.encode(page, "replace")
    common = char in _SIGNS or (len(code) == 2 and first <= code <= last and code[1] >= lowest)
    return max(sum(byte > 0x7F for byte in code), 1) * (_BY_CHANCE if common else -1)
