"""Things kept in memory for a while."""

import threading
from collections import OrderedDict
from collections.abc import Hashable
from typing import Generic, TypeVar

Item = TypeVar("Item")


class Shelf(Generic[Item]):
    """Holds up to `room_bytes`. What was not asked for the longest goes first."""

    def __init__(self, room_bytes: int) -> None:
        self._free = room_bytes
        self._items: OrderedDict[Hashable, tuple[Item, int]] = OrderedDict()
        self._turn = threading.Lock()

    def get(self, key: Hashable) -> Item | None:
        with self._turn:
            if key not in self._items:
                return None
            self._items.move_to_end(key)
            return self._items[key][0]

    def put(self, key: Hashable, item: Item, size_bytes: int) -> None:
        with self._turn:
            if key in self._items:
                self._free += self._items.pop(key)[1]
            self._items[key] = item, size_bytes
            self._free -= size_bytes
            while self._free < 0 and len(self._items) > 1:
                self._free += self._items.popitem(last=False)[1][1]
