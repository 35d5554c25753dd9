"""Keep Python's cycle collector out of the way of a large model."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager

_MANY = 100_000


class _Old:
    """Python does not count the objects that were made old here, and so would never collect them."""

    has_grown = False
    blocks = 0  # in use after the last collection

    def take_all(self) -> None:
        """Make everything old at once, or the next collection would walk it all."""
        gc.freeze()
        gc.unfreeze()
        self.has_grown = True

    def collect_if_doubled(self) -> None:
        """So all collections together take linear time, also in a program that keeps each model."""
        if self.has_grown and sys.getallocatedblocks() > 2 * self.blocks:
            gc.collect()
            self.has_grown, self.blocks = False, sys.getallocatedblocks()


_OLD = _Old()


@contextmanager
def collector_paused() -> Iterator[None]:
    """Build or walk a large model without the cycle collector, which would find nothing."""
    if not gc.isenabled():
        yield
        return
    _OLD.collect_if_doubled()
    gc.disable()
    try:
        yield
    finally:
        if gc.get_count()[0] > _MANY and not gc.get_freeze_count():
            _OLD.take_all()
        gc.enable()
