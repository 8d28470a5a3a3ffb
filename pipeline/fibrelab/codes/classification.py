"""The classes of a series by every code, and how far they depend on the statistical method."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache

from fibrelab.codes.annex_l import classes as annex_l
from fibrelab.codes.concrete import parse_concrete
from fibrelab.codes.letters import RATIOS
from fibrelab.codes.mc2010 import classes as mc2010
from fibrelab.codes.ss674 import classes as ss674
from fibrelab.model.classes import CODE_NAMES, Classes, LetterClass, RClasses
from fibrelab.model.finding import Finding, info, warning
from fibrelab.model.notation import listed, rounded_down
from fibrelab.model.results import CLASS_STRENGTHS, STRENGTHS, Statistics
from fibrelab.model.settings import METHOD_NAMES, Mix, Options

_CAPPED = "lognormal-75-capped"


def classify(statistics: Mapping[str, Statistics], options: Options, mix: Mix) -> Classes:
    """Each code's class by its method, with the other methods that would give a lower one."""
    f_ctk = parse_concrete(mix.concrete_class).f_ctk if mix.concrete_class else None

    @cache
    def by(method: str) -> Classes:
        f_Lk, f_R1k, _, f_R3k, f_R4k = (statistics[name].by_method.get(method) for name in STRENGTHS)
        return Classes(
            ss674=ss674.classify(f_R1k, f_R3k, f_R4k, f_ctk),
            annex_l=annex_l.classify(f_R1k, f_R3k, f_ctk, indicative=mix.fibre_type == "polymer"),
            mc2010=mc2010.classify(f_Lk, f_R1k, f_R3k),
        )

    defined = [
        method
        for method in statistics["f_R1"].by_method
        if all(statistics[name].by_method[method] is not None for name in CLASS_STRENGTHS)
    ]
    marked = {}
    for code, method in options.methods.items():
        mine = getattr(by(method), code)
        theirs = {each: getattr(by(each), code) for each in defined}
        lower = {each: _label(other, mine) for each, other in theirs.items() if _is_lower(other, mine)}
        marked[code] = mine.model_copy(update={"method": method, "lower_by_method": lower})
    if _CAPPED in defined:
        capped = by(_CAPPED).annex_l
        lower_class = f" (meets {capped.best_lower_class})" if capped.best_lower_class else ""
        words = capped.designation or f"no class{lower_class}"
        marked["annex_l"] = marked["annex_l"].model_copy(update={"under_capped_value": words})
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


def class_findings(classes: Classes, missed_by: Sequence[str]) -> Iterator[Finding]:
    """`missed_by` are the other methods by which a specified class that is met would be missed."""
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
    if missed_by:
        yield warning(
            "method-sensitive",
            f"The specified class is met, but would be missed by {_named(missed_by)}.",
            "Check which method the specification asks for.",
        )
    elif methods := list(dict.fromkeys(each for lower in lower_by.values() for each in lower)):
        codes = [name for name, lower in lower_by.items() if lower]
        yield info("method-sensitive", f"A lower class of {listed(codes)} follows from {_named(methods)}.")


def _named(methods: Sequence[str]) -> str:
    return listed(METHOD_NAMES[each] for each in methods)


def _condition_findings(classes: Classes) -> Iterator[Finding]:
    ductility = [each for each in classes.ss674.conditions if each.clause in ss674.DUCTILITY_CLAUSES]
    for each in ductility:
        if each.met is False:
            also = ", and Annex L asks the same" if each.quantity == "f_R1k" else ""
            yield warning(
                "ductility-not-met",
                f"{each.quantity} = {rounded_down(each.value_MPa)} MPa misses the {each.limit_MPa:.2f} MPa that "
                f"{each.clause} asks for ductility{also}. By that rule the fibres are not enough for structural use.",
            )
    if any(each.value_MPa is not None and each.limit_MPa is None for each in ductility[:1]):
        yield info(
            "conditions-unchecked",
            "The conditions on f_ctk,0.05 were not checked.",
            "Give concrete_class under [mix] in batch.toml.",
        )
