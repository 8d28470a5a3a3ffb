"""The classes of a series by every code, and how far they depend on the statistical method."""

from collections.abc import Iterator, Mapping

from fibrelab.codes.annex_l import classes as annex_l
from fibrelab.codes.concrete import parse_concrete
from fibrelab.codes.letters import RATIOS
from fibrelab.codes.mc2010 import classes as mc2010
from fibrelab.codes.ss674 import classes as ss674
from fibrelab.model.classes import Classes, LetterClass, RClasses
from fibrelab.model.finding import Finding, info, warning
from fibrelab.model.notation import listed, rounded_down
from fibrelab.model.results import STRENGTHS, Statistics
from fibrelab.model.settings import Mix

CODE_NAMES = {"ss674": "SS 674", "annex_l": "Annex L", "mc2010": "MC2010"}


def classify(statistics: Mapping[str, Statistics], method: str, mix: Mix) -> Classes:
    """The classes by `method`, each with the other methods that would give a lower one."""
    f_ctk = parse_concrete(mix.concrete_class).f_ctk if mix.concrete_class else None

    def by(each: str) -> Classes:
        f_Lk, f_R1k, _, f_R3k, f_R4k = (statistics[name].by_method.get(each) for name in STRENGTHS)
        return Classes(
            ss674=ss674.classify(f_R1k, f_R3k, f_R4k, f_ctk),
            annex_l=annex_l.classify(f_R1k, f_R3k, f_ctk, indicative=mix.fibre_type == "polymer"),
            mc2010=mc2010.classify(f_Lk, f_R1k, f_R3k),
        )

    own = by(method)
    others = {
        each: by(each)
        for each in statistics["f_R1"].by_method
        if each != method and all(statistics[name].by_method[each] is not None for name in ("f_R1", "f_R3"))
    }
    marked = {}
    for code in CODE_NAMES:
        mine = getattr(own, code)
        theirs = {each: getattr(classes, code) for each, classes in others.items()}
        lower = {each: _label(other, mine) for each, other in theirs.items() if _is_lower(other, mine)}
        marked[code] = mine.model_copy(update={"lower_by_method": lower})
    return Classes(**marked)


def any_lower(classes: Classes, than: Classes) -> bool:
    return any(_is_lower(getattr(classes, code), getattr(than, code)) for code in CODE_NAMES)


def _rank(reached: RClasses | LetterClass) -> tuple[float, ...]:
    if isinstance(reached, RClasses):
        return reached.R1 or 0, reached.R3 or 0, reached.R4 or 0
    number = reached.strength_class_MPa or 0
    return number, round(number * RATIOS.get(reached.letter or "", 0), 6)


def _is_lower(other: RClasses | LetterClass, own: RClasses | LetterClass) -> bool:
    """Lower in any of the strengths that the class promises."""
    return any(theirs < mine for theirs, mine in zip(_rank(other), _rank(own), strict=True))


def _label(other: RClasses | LetterClass, own: RClasses | LetterClass) -> str | None:
    """The designation, which names R4 too where nothing else tells the two apart."""
    if isinstance(other, RClasses) and other.designation and other.designation == own.designation:
        return f"{other.designation}/R4{other.R4}" if other.R4 else f"{other.designation}, no R4"
    return other.designation


def class_findings(classes: Classes, method: str) -> Iterator[Finding]:
    yield from _condition_findings(classes)
    if classes.annex_l.designation is None and classes.annex_l.limits:
        lower = classes.annex_l.best_lower_class
        yield warning(
            "no-class",
            f"f_R3k misses letter a of its strength class, so there is no Annex L class. The best lower class "
            f"that is met is {lower}."
            if lower
            else "The characteristic values reach no class of Annex L.",
        )
    if classes.annex_l.indicative and classes.annex_l.designation:
        yield info(
            "class-indicative", "Annex L covers steel fibres; for polymer fibres its class is indicative."
        )
    lower_by = {name: getattr(classes, code).lower_by_method for code, name in CODE_NAMES.items()}
    if methods := list(dict.fromkeys(each for lower in lower_by.values() for each in lower)):
        codes = [name for name, lower in lower_by.items() if lower]
        yield warning(
            "method-sensitive",
            f"The classes are those of the method {method}. A lower class of {listed(codes)} follows from "
            f"{listed(methods)}.",
            "Check which method the specification asks for.",
        )


def _condition_findings(classes: Classes) -> Iterator[Finding]:
    ductility = [each for each in classes.ss674.conditions if each.clause in ss674.DUCTILITY_CLAUSES]
    for each in ductility:
        if each.met is False:
            also = ", and Annex L asks the same" if each.quantity == "f_R1k" else ""
            yield warning(
                "ductility-not-met",
                f"{each.quantity} = {rounded_down(each.value_MPa)} MPa misses the {each.limit_MPa:.2f} MPa that "
                f"{each.clause} asks for ductility{also}. The class is not enough for structural use.",
            )
    if any(each.value_MPa is not None and each.limit_MPa is None for each in ductility[:1]):
        yield info(
            "conditions-unchecked",
            "The conditions on f_ctk,0.05 were not checked.",
            "Give concrete_class under [mix] in batch.toml.",
        )
