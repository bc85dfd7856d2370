"""Keeps a property test from passing on nothing, by counting the cases that reach its assertions."""

from collections import Counter
from functools import wraps

_counts = Counter()


def count(kind, when=True):
    """Count the running case as one of this `kind`, if `when` is true."""
    _counts[kind] += bool(when)


def at_least(**least_counts):
    """Fail the test unless it has counted so many cases of each kind. This goes above `@given`.

    Hypothesis draws other cases whenever the source changes, so ask for about half of the usual count.
    """

    def decorate(test):
        @wraps(test)
        def counted(*arguments, **fixtures):
            _counts.clear()
            test(*arguments, **fixtures)
            print("counted:", dict(_counts))
            for kind, least in least_counts.items():
                assert _counts[kind] >= least, f"only {_counts[kind]} cases were counted as `{kind}`"

        return counted

    return decorate
