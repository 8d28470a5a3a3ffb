"""What channels are called in English, German, French, Spanish, Portuguese, Italian, Dutch, Swedish and Polish.

Names are compared in small letters without accents. A plain entry must be a whole word; a star lets it be the
start or the end of a longer one, as in compounds; an underscore joins words.
"""

import re
import unicodedata
from functools import lru_cache
from typing import Literal

Role = Literal["time", "load", "cmod", "deflection", "travel"]


def _words(entries: str) -> re.Pattern[str]:
    patterns = (entry.replace("*", "[a-z]*").replace("_", " ?") for entry in entries.split())
    return re.compile(rf"\b(?:{'|'.join(patterns)})\b")


_SET_POINTS = """
    set_point* setp command* cmd demand* target *soll* vorgabe* consign* comando objetivo alvo gewenst* instel*
    borvarde* zadan* desired requested programmed
"""
SET_POINT = _words(_SET_POINTS)
_CONTROLS = "control* ctrl *regel* *regler* *steuer* stellgr* stellwert* pilotage asserv* *sturing styr* sterow* servo*"
CONTROL = _words(_CONTROLS)
"""Either a set point, or the sensor that the machine is controlled by."""
NOT_MEASURED = _words(f"""
    {_SET_POINTS} set ref reference riferimento error
    stress* strength *spannung* *festigkeit contrainte* resistance esfuerzo resistencia tensao tensione sforzo
    *spanning *spanning* naprezeni*
    rate speed velocity *geschwindigkeit vitesse velocidad* velocita *snelheid *hastighet predkosc
    max* min minimum peak count* limit ctod tip status flag alarm clipp*
    {_CONTROLS} valve* *ventil vanne valvula valvola *klep zawor*
""")
MACHINE = _words("""
    cross_head* stroke actuator piston* pistao pistone ram machine maschine* maquina macchina maskin* maszyn*
    *kolben* *travers* trawers* travessa cruceta cyl* *zylinder* verin actuador atuador attuatore zuiger* kolv*
    tlok* frame platen
""")
_ROLES: dict[Role, re.Pattern[str]] = {
    "cmod": _words("""
        c_m_o_d* c_o_d notch_disp* crack_disp* ancho_de_fisura largeur_de_fissure
        largura_da_fissura ampiezza_fessura scheurbreedte
        crack_mouth crack_open* crack_width notch_open* mouth_open* clip*
        *risso* rissaufw* rissweite* rissbreite* rissmund* rissufer* kerbo* kerbaufw*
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
_OPENING = _words("opening offnung oeffnung ouverture abertura apertura")
_OF_A_CRACK = _words("""
    crack* notch* mouth riss* kerb* fis* fess* fend* grieta trinca entaille entall* entalhe intaglio boca bocca levres
""")
_BESIDE_AN_OPENING = _words("""
    gauge gage sensor transducer lvdt extensometer disp* width beam specimen channel measured mean average avg
    left right front back rear north south east west links rechts vorne hinten gauche droite
""")
_SCALE = _words("""
    scale_factor* scaling_factor* conversion_factor* correction_factor* scale scaling gain* multiplier* multiply_by
    factor faktor divisor skalier* massstab* umrechnungsfaktor* korrekturfaktor* multipli*tor* multiplicat* verstarkung*
    facteur echelle escala multiplicador ganancia ganho fator fattore scala guadagno moltiplicatore schaalfactor
    versterking* skalfaktor forstarkning mnoznik wzmocnienie wspolczynnik_skali
""")
_ANY_FACTOR = re.compile(r"(?:fa[ck]?tor|facteur|fattore)(?:[\W_]*(?:k_?n|n)\b)?[\W\d]*$")
_RUN_OF_WORDS = re.compile(r"[^\W\d][^\n\t;,|]*")
_BESIDE_A_SCALE = _words(
    "ch chan channel* kanal cell gauge gage sensor data value* axis de d di y n kn mm um"
)
SUMMARIES = _words("""
    mean average avg total sum sd std* dev deviation cov cv min minimum max maximum median char characteristic
    summary mittel* mw summe *abweichung moyenne ecart media promedio desvi* deviazione gemiddeld* medel* srednia
    *avvikelse *afwijking odchylenie frk gesamt
""")
BESIDE_A_SUMMARY = _words("value* standard st tipica type padrao standardowe grand")
SYMBOLS = _words("f p")
_OF_ANY_LOAD = _words("f p flexur* compressi* tensile bending standard abs absolute inverted")
UNIT = _words("unit units uom einheit* unite* unidad* unita eenheid enhet jednostka")
_FOLDED = str.maketrans({"ł": "l", "ß": "ss", "ø": "o"})


def fold(text: str) -> str:
    """In small letters without accents."""
    if text.isascii():
        return text.lower()
    decomposed = unicodedata.normalize("NFKD", text.lower().translate(_FOLDED))
    return "".join(char for char in decomposed if not unicodedata.combining(char))


def of(name: str) -> str:
    """A name's words. Both ways, because a capital may start a word ("LoadCell") or mean nothing ("lOAD")."""
    name = name[:200]
    spellings = (name, re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z]{2}|[A-Z]{3})", " ", name))
    return " | ".join(" ".join(re.findall("[a-z]+", fold(each))) for each in spellings)


def roles_named(name: str) -> list[Role]:
    said = of(name)
    return [
        each for each, pattern in _ROLES.items() if pattern.search(said) or (each == "cmod" and _opens(said))
    ]


def _opens(said: str) -> bool:
    """An opening is the crack's where the name says so, or names nothing else that opens, such as a jaw."""
    if not _OPENING.search(said):
        return False
    rest = _BESIDE_AN_OPENING.sub("", _OPENING.sub("", said))
    return bool(_OF_A_CRACK.search(said)) or any(not re.search("[a-z]{3}", each) for each in rest.split("|"))


def marks(name: str) -> set[str]:
    """What tells one load cell from another: the words and numbers of its name, other than those for a load."""
    said = " ".join(re.findall(r"[^\W\d_]+|\d+", fold(name[:200])))
    return set(_OF_ANY_LOAD.sub("", _ROLES["load"].sub("", said)).split())


def mentions_scale(text: str) -> bool:
    """Whether any label in it could be one."""
    return any(_SCALE.search(of(words)) for words in set(_RUN_OF_WORDS.findall(text)))


def is_any_factor(label: str) -> bool:
    """Whether it says no more than "Factor" or "Factor kn", as it may in any calculation."""
    return bool(_ANY_FACTOR.match(fold(label[:100])))


@lru_cache(maxsize=4096)
def is_scale(label: str) -> bool:
    """Whether it names a factor on the readings: "Load gain" does, and "P gain" or "Full scale" does not."""
    rest, count = _SCALE.subn("", of(re.sub(r"\(.*\)|\[.*\]", "", label[:100])).rpartition("|")[2])
    if not count or re.search(r"gau?ge ?factor|\bd[ _-]?gain|(mpa|mm.?2)\)? ?/ ?k?n\b", fold(label[:100])):
        return False
    for pattern in (*_ROLES.values(), _BESIDE_A_SCALE):
        rest = pattern.sub("", rest)
    return not rest.strip()
