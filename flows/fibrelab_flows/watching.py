"""Serving an inbox: a flow run for the batches that have settled, over and over."""

import logging
import time
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from fibrelab.actions.run import Outcome
from fibrelab.model.finding import OF_THE_MACHINE, UnavailableError
from fibrelab_flows.campaign import escaped, take_batches
from fibrelab_flows.failure import outcome_of
from fibrelab_flows.inbox import Inbox
from fibrelab_flows.options import Options
from fibrelab_flows.receipts import SKIPPED
from fibrelab_flows.server import explained
from fibrelab_flows.workers import MIN_AHEAD

_AGAIN_AFTER_S = 60.0
_POLL_S = (0.2, 10.0)
_CURED_ELSEWHERE = ("registry-", "worker-", "file-inaccessible", *OF_THE_MACHINE)
"""The codes of faults whose cure changes no file of the batch, so that only trying again shows it."""


def watch(folder: Path, settle_s: float, options: Options) -> Iterator[Outcome]:
    """The outcome of each batch that is new or changed, or still not complete."""
    inbox = Inbox(folder, settle_s, ignored=options.out)
    while True:
        # No more than the flow reads at its start, so that none has time to change again before it is read.
        if ready := inbox.ready()[:MIN_AHEAD]:
            outcomes = _take(inbox, ready, options)
            yield from (each for each in outcomes if SKIPPED not in each.findings or not each.complete)
        else:
            time.sleep(min(max(settle_s / 4, _POLL_S[0]), _POLL_S[1]))


def _take(inbox: Inbox, ready: list[Path], options: Options) -> Sequence[Outcome]:
    for batch in ready:
        inbox.postpone(batch, _AGAIN_AFTER_S)
    try:
        with explained():
            outcomes = outcome_of(partial(take_batches, list(map(escaped, ready)), options))
    except UnavailableError as fault:
        logging.getLogger(__name__).info("Will try again: %s", fault)
        return []
    for outcome in outcomes:
        of_beams = outcome.results.grouped_findings() if outcome.results else []
        findings = [*outcome.findings, *(finding for finding, _ in of_beams)]
        if any(finding.code.startswith(_CURED_ELSEWHERE) for finding in findings):
            inbox.postpone(outcome.folder, _AGAIN_AFTER_S)
        else:
            inbox.done(outcome.folder)
    return outcomes
