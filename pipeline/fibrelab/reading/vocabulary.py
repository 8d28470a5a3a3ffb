"""What channels are called in English, German, French, Spanish, Portuguese, Italian, Dutch, Swedish and Polish.

Names are compared in small letters without accents. A plain entry must be a whole word; a star lets it be the
start or the end of a longer one, as in compounds; an underscore joins words.
"""

import re
import unicodedata
from functools import lru_cache
from typing import Literal

from fibrelab.reading.units import dimension, is_unit

Role = Literal["time", "load", "cmod", "deflection", "travel"]


def _words(entries: str) -> re.Pattern[str]:
    patterns = (entry.replace("*", "[a-z]*").replace("_", " ?") for entry in entries.split())
    return re.compile(rf"\b(?:{'|'.join(patterns)})\b")


_NOT_MEASURED = _words("""
    set_point* setp set command* cmd demand* target ref reference error *soll* vorgabe* consign* comando
    riferimento objetivo alvo gewenst* instel* borvarde* zadan*
    stress* strength *spannung* *festigkeit contrainte* resistance esfuerzo resistencia tensao tensione sforzo
    *spanning *spanning* naprezeni*
    rate speed velocity *geschwindigkeit vitesse velocidad* velocita *snelheid *hastighet predkosc
    max* min minimum peak count* limit ctod tip
""")
_MACHINE = _words("""
    cross_head* stroke actuator piston* pistao pistone ram machine maschine* maquina macchina maskin* maszyn*
    *kolben* *travers* trawers* travessa cruceta cyl* *zylinder* verin actuador atuador attuatore zuiger* kolv*
    tlok* frame platen
""")
_ROLES: dict[Role, re.Pattern[str]] = {
    "cmod": _words("""
        c_m_o_d* c_o_d offnung oeffnung notch_disp* crack_disp* ancho_de_fisura largeur_de_fissure
        largura_da_fissura ampiezza_fessura scheurbreedte
        crack_mouth crack_open* crack_width notch_open* mouth_open* clip* opening
        *risso* rissaufw* rissweite* rissbreite* rissmund* rissufer* kerbo* kerbaufw* ouverture abertura apertura
        scheuropening* scheurwijdte scheurmond* sprickoppning* sprickoeppning* sprickvidd* sprickbredd*
        sprickmynning* rozwar* szerokosc_rysy
    """),
    "deflection": _words("""
        deflection* defl mid_span *durchbiegung* fleche flecha deflex* freccia inflessione deflessione
        *doorbuiging nedbojning* nedboejning* utbojning* *nedbojning ugieci*
    """),
    "travel": _words("""
        displacement* disp displ extension travel position pos *weg course deplacement desplazamiento carrera
        recorrido posicion deslocamento curso posicao spostamento corsa posizione *verplaatsing positie slag
        *forskjutning lage przem* droga skok
    """),
    "time": _words(
        "*time t *zeit temps duree tiempo tempo *tijd *tid czas heure hora elapsed time_stamp clock"
    ),
    "load": _words("""
        load* force* *kraft* *last belastung wagezelle* waegezelle* charge effort carga fuerza forca carico forza
        *kracht belasting belastning sila sily obciazeni*
    """),
}
_SUMMARIES = _words("""
    mean average avg total sum sd std* dev deviation cov cv min minimum max maximum median char characteristic
    summary mittel* mw summe *abweichung moyenne ecart media promedio desvi* deviazione gemiddeld* medel* srednia
    *avvikelse *afwijking odchylenie frk gesamt
""")
_BESIDE_A_SUMMARY = _words("value* standard st tipica type padrao standardowe grand")
_SYMBOLS = _words("f p")
_FOLDED = str.maketrans({"ł": "l", "ß": "ss", "ø": "o"})


def fold(text: str) -> str:
    """In small letters without accents."""
    if text.isascii():
        return text.lower()
    decomposed = unicodedata.normalize("NFKD", text.lower().translate(_FOLDED))
    return "".join(char for char in decomposed if not unicodedata.combining(char))


@lru_cache(maxsize=4096)
def role(name: str, unit: str | None = None) -> Role | None:
    """What a channel measures, as far as its name and unit tell."""
    name = name[:200]
    # Both ways, because a capital may start a word ("LoadCell") or mean nothing ("lOAD").
    spellings = (name, re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z]{2}|[A-Z]{3})", " ", name))
    words = " | ".join(" ".join(re.findall("[a-z]+", fold(each))) for each in spellings)
    named = [each for each, pattern in _ROLES.items() if pattern.search(words)]
    measures = dimension(unit)
    if measures == "time":
        return "time"
    if _NOT_MEASURED.search(words) or (unit and not measures and is_unit(unit)):
        return None
    if measures == "force":
        return "load" if "load" in named or _SYMBOLS.fullmatch(fold(name).strip()) else None
    if measures == "length":
        named = [each for each in named if each not in ("load", "time")]
    if _MACHINE.search(words) and named != ["load"]:
        return "travel"
    if "cmod" in named and "deflection" in named:
        return None
    return named[0] if named else None


def is_summary(label: str) -> bool:
    """Whether a label says mean, total or the like, and nothing else: "Median barrier" and "SD-A" are names."""
    words = " ".join(re.findall(r"[a-z]+|\d", fold(re.sub(r"\(.*\)|\[.*\]| of \d+", "", label[:200]))))
    rest, count = _SUMMARIES.subn("", words)
    return count > 0 and not _BESIDE_A_SUMMARY.sub("", rest).strip()


def could_be_load(name: str, unit: str | None) -> bool:
    """A force under any name, unless it is a set point or the like."""
    return dimension(unit) == "force" and not _NOT_MEASURED.search(" ".join(re.findall("[a-z]+", fold(name))))
