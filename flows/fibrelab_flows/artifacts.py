"""Summaries for Prefect's pages."""

import hashlib
import re
from collections.abc import Iterable, Sequence

from prefect.artifacts import create_markdown_artifact

from fibrelab.actions.run import Outcome
from fibrelab.model.finding import Finding
from fibrelab.model.intervention import with_all_beams
from fibrelab.model.notation import rounded, rounded_down
from fibrelab.procedures import procedure_of


def key(kind: str, name: str, identity: str | None = None) -> str:
    """Prefect allows only a-z, digits and dashes; the hash keeps apart the names that lose the rest."""
    digest = hashlib.sha256((identity or name).encode(errors="replace")).hexdigest()
    return "-".join([kind, *re.findall("[a-z0-9]+", name.lower())[:8], digest[:8]])


def publish(
    kind: str, name: str, facts: Iterable[str], table: Sequence[Sequence[str]], findings: Iterable[Finding]
) -> None:
    """The table's first row is its header."""
    rows = [f"| {' | '.join(map(_as_text, row))} |" for row in table]
    if rows:
        rows.insert(1, "|" + " --- |" * len(table[0]))
    remarks = [f"- **{each.severity}** `{each.code}` {_as_text(each.message)}" for each in findings]
    parts = [f"# {kind.title()} {_as_text(name)}", *map(_as_text, facts), "\n".join(rows), "\n".join(remarks)]
    create_markdown_artifact("\n\n".join(filter(None, parts)), key=key(kind, name))


def publish_batch(outcome: Outcome) -> None:
    results = outcome.results
    if results is None:
        publish("batch", str(outcome.folder), ["Not evaluated."], [], outcome.findings)
        return
    classes = results.classes
    facts = [f"{'Complete' if outcome.complete else 'NOT complete'}. Mix {results.batch.mix.id}."]
    if procedure_of(results.batch.kind).classified:
        facts.append(f"{'PROVISIONAL. ' * results.provisional}{'; '.join(classes.in_words(results.method))}.")
        facts += filter(None, (classes.annex_l.capped_in_words, with_all_beams(results.classes_of_all_beams)))
    if outcome.stored:
        facts.append(f"Revision {outcome.stored.revision} in {outcome.registry}")
    if outcome.files:
        facts.append(f"Files: {outcome.files[0].parent}")
    table = [("Strength", "n", "Mean MPa", f"Characteristic MPa ({results.method})")] + [
        (name, str(each.n), rounded(each.mean_MPa, 2), rounded_down(each.characteristic_MPa))
        for name, each in results.statistics.items()
    ]
    findings = [*outcome.findings, *(finding for finding, _ in results.grouped_findings())]
    publish("batch", results.batch.id, facts, table, findings)


def _as_text(text: str) -> str:
    """A user's text must not become a link, a picture or HTML."""
    readable = " ".join(text.encode(errors="replace").decode().split())
    return re.sub(r"([\\`*_\[\]<>|&!#~:@$])", r"\\\1", readable)
