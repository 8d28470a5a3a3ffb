"""The flows that process batches.

Workers evaluate and render. The flow's own process reads, stores and writes, in the order given, so that
material versions are numbered as `fibrelab run` numbers them.
"""

import logging
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from urllib.parse import quote, unquote

from prefect import flow

from fibrelab.actions.delivery import checked_formats
from fibrelab.actions.run import Outcome, Prepared, claim, deliver, id_taken
from fibrelab.files import safe_name
from fibrelab.model.batch import Source
from fibrelab.model.finding import error, findings_of
from fibrelab.model.notation import listed
from fibrelab.reading.folders.source import find_batches
from fibrelab_flows import receipts, tasks
from fibrelab_flows.artifacts import publish_batch
from fibrelab_flows.failure import RunFailedError
from fibrelab_flows.options import Options
from fibrelab_flows.tasks import whole
from fibrelab_flows.workers import Workers, started


@flow(name="fibrelab-run", persist_result=False)
def run_batches(paths: list[Path], options: Options) -> list[Outcome]:
    """Evaluate, register and report the batches at or under the paths."""
    return _Campaign(options, guard_ids=False).run(find_batches(paths))


@flow(name="fibrelab-inbox", persist_result=False)
def take_batches(escaped_folders: list[str], options: Options) -> list[Outcome]:
    """Evaluate, register and report batches that have settled in an inbox."""
    folders = [Path(unquote(each, errors="surrogatepass")) for each in escaped_folders]
    return _Campaign(options, guard_ids=True).run(folders)


def escaped(folder: Path) -> str:
    """Prefect refuses a parameter that is not Unicode, as the name of a folder from an old machine may be."""
    return quote(str(folder), safe="/\\: ", errors="surrogatepass")


@dataclass
class _Campaign:
    options: Options
    guard_ids: bool
    """Whether an id that a folder took in an earlier run stays its own. An inbox is many runs, but one campaign."""
    first_with_id: dict[str, Path] = field(default_factory=dict)

    def run(self, folders: Sequence[Path]) -> list[Outcome]:
        checked_formats(self.options.formats)
        there = {folder for folder in folders if folder.exists()}
        outcomes: list[Outcome] = []
        under_way: deque[Callable[[], Outcome]] = deque()
        with started(self.options, len(folders)) as workers:
            for number, folder in enumerate(folders, start=1):
                under_way.append(self._start(folder, folder in there, workers))
                while len(under_way) > (workers.ahead if number < len(folders) else 0):
                    outcomes.append(under_way.popleft()())
                    _announce(outcomes[-1], len(outcomes), len(folders))
        if incomplete := [safe_name(outcome.folder.name) for outcome in outcomes if not outcome.complete]:
            text = f"Batches not complete ({len(incomplete)} of {len(outcomes)}): {listed(incomplete)}."
            raise RunFailedError(error("incomplete", text), outcome=outcomes)
        return outcomes

    def _start(self, folder: Path, was_there: bool, workers: Workers) -> Callable[[], Outcome]:
        """Give the function that finishes the batch when its turn comes."""
        try:
            source = tasks.read(folder, was_there)
        except Exception as fault:
            return partial(Outcome, folder, findings=findings_of(fault))
        if (done := receipts.earlier_outcome(folder, source, self.options)) and done.results:
            return partial(self._unchanged, folder, done.results.batch.id, done)
        waiting = workers.start(source)
        return lambda: self._finish(folder, source, waiting())

    def _first_with(self, folder: Path, batch_id: str) -> Path:
        holder = receipts.holder(batch_id, self.options, besides=folder) if self.guard_ids else None
        return claim(self.first_with_id, holder or folder, batch_id)

    def _unchanged(self, folder: Path, batch_id: str, done: Outcome) -> Outcome:
        first = self._first_with(folder, batch_id)
        return done if first == folder else Outcome(folder, findings=(id_taken(batch_id, folder, first),))

    def _finish(self, folder: Path, source: Source, prepared: Prepared) -> Outcome:
        outcome = deliver(
            folder,
            prepared,
            partial(self._first_with, folder),
            (lambda each, near: tasks.register(whole(each), near, self.options.replace))
            if self.options.store
            else None,
            lambda results, files: tasks.write(whole(results), whole(files), self.options.out),
            tasks.refuse,
        )
        if outcome.results:
            receipts.keep(outcome, source, self.options)
        return outcome


def _announce(outcome: Outcome, number: int, count: int) -> None:
    skipped = receipts.SKIPPED in outcome.findings
    if not skipped:
        publish_batch(outcome)
    state = "unchanged" if skipped else "done" if outcome.complete else "not complete"
    logging.getLogger(__name__).info("[%d/%d] %s: %s", number, count, outcome.folder.name, state)
