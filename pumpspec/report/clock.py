"""Makes builds repeatable, by giving a fixed date to the libraries that stamp a file with the time."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

# This is 2 January 1980. A zip holds no earlier year, and the second day is in that year in every time zone.
_STOPPED_AT = "315619200"


@contextmanager
def stopped_clock() -> Iterator[None]:
    """Set `SOURCE_DATE_EPOCH` to the fixed date inside the block, and restore it afterwards."""
    previous = os.environ.get("SOURCE_DATE_EPOCH")
    os.environ["SOURCE_DATE_EPOCH"] = _STOPPED_AT
    try:
        yield
    finally:
        if previous is None:
            del os.environ["SOURCE_DATE_EPOCH"]
        else:
            os.environ["SOURCE_DATE_EPOCH"] = previous
