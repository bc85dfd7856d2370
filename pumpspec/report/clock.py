"""Stops the clock for the libraries that stamp a file with SOURCE_DATE_EPOCH, or else with the time."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

# 2 January 1980: a zip holds no earlier year, in whatever time zone.
_STOPPED_AT = "315619200"


@contextmanager
def stopped_clock() -> Iterator[None]:
    before, os.environ["SOURCE_DATE_EPOCH"] = os.environ.get("SOURCE_DATE_EPOCH"), _STOPPED_AT
    try:
        yield
    finally:
        os.environ.pop("SOURCE_DATE_EPOCH")
        os.environ.update({} if before is None else {"SOURCE_DATE_EPOCH": before})
