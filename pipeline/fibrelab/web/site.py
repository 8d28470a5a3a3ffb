"""What the routes of one server share."""

import threading
from contextlib import suppress
from pathlib import Path
from typing import Annotated

from fastapi import Depends, Request

from fibrelab.actions.approve import approvers_of
from fibrelab.actions.registry import Registry, database_of
from fibrelab.model.batch import Source
from fibrelab.model.finding import FibrelabError
from fibrelab.model.material import Material
from fibrelab.model.results import Evaluation, Results
from fibrelab.registry.catalogue import Catalogue, catalogue
from fibrelab.registry.ledger import head
from fibrelab.registry.location import locate
from fibrelab.registry.records import Stored
from fibrelab.web.access import Access
from fibrelab.web.jobs import Curves
from fibrelab.web.shelf import Shelf
from fibrelab.web.workers import Workers

_ROOM_FOR_DROPPED_BYTES = 1_000_000_000
_ROOM_FOR_CURVES_BYTES = 50_000_000


class Site:
    def __init__(
        self,
        registry: str | Path | None,
        folder: Path,
        access: Access,
        workers: Workers,
        upload_limit_mb: float,
    ) -> None:
        self.folder, self.access, self.workers = folder, access, workers
        self.upload_limit_bytes = round(upload_limit_mb * 1e6)
        self.location = locate(registry, folder)
        """With any password, for the workers. `registry.location` is the one to show."""
        self.registry = Registry(self.location, create=True, near=folder)
        self.dropped: Shelf[bytes] = Shelf(max(_ROOM_FOR_DROPPED_BYTES, 2 * self.upload_limit_bytes))
        """The files of forms that are still being filled in, by their SHA-256."""
        self.curves: Shelf[Curves] = Shelf(_ROOM_FOR_CURVES_BYTES)
        self.setting_up = threading.Lock()
        """Held while lab.toml is written."""
        self._catalogue: tuple[object, Catalogue] | None = None

    def catalogue(self) -> Catalogue:
        """Made anew only when the registry has changed."""
        with database_of(self.registry).reading() as connection:
            state, kept = head(connection), self._catalogue
            if kept is None or kept[0] != state:
                self._catalogue = kept = state, catalogue(connection)
        return kept[1]

    def approvers(self, material: Material | None) -> list[str]:
        """Those who may approve a draft. With none, anyone may."""
        if material is None or material.status != "draft":
            return []
        with (
            suppress(FibrelabError),
            database_of(self.registry).reading() as connection,
        ):  # Approving says why.
            return [each.name for each in approvers_of(connection, material, self.folder, self.location)]
        return []

    def latest_revision(self, batch_id: str) -> int:
        """0 for a batch that the registry does not have."""
        try:
            return self.registry.revisions(batch_id)[-1].revision
        except FibrelabError as fault:
            if fault.findings[0].code != "not-found":
                raise
            return 0

    def store(self, results: Results, source: Source, by: str | None, after: int) -> Stored:
        """From the page. `after` is the revision that the user had before them."""
        return self.registry.store(Evaluation(results, {}, source), by=by, origin="page", after=after)


async def _site(request: Request) -> Site:
    site: Site = request.app.state.site
    return site


async def _token_name(request: Request) -> str | None:
    return request.state.token.name if request.state.token else None


TheSite = Annotated[Site, Depends(_site)]
TokenName = Annotated[str | None, Depends(_token_name)]
"""Where there is one, it signs, whatever name was typed."""
