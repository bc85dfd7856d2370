import pickle
from dataclasses import FrozenInstanceError, field, replace
from functools import cached_property

import pytest

from pumpspec.records import record


@record
class Pipe:
    length: float
    note: str = field(default="", compare=False)

    @cached_property
    def twice(self):
        return 2 * self.length


@record
class Riser(Pipe):
    rise: float = 0.0


@record(eq=False, kw_only=True)
class Tank:
    level: float


@pytest.mark.parametrize("name", ["length", "note", "twice", "unknown"])
def test_a_record_cannot_be_changed(name):
    with pytest.raises(FrozenInstanceError):
        setattr(Pipe(3), name, 4)
    with pytest.raises(FrozenInstanceError):
        delattr(Pipe(3), name)


def test_records_compare_by_class_and_by_the_fields_that_count():
    assert len({Pipe(3), Pipe(3, "new"), Pipe(4), Riser(3), Riser(3, rise=1)}) == 4
    assert Tank(level=1) != Tank(level=1)


def test_a_record_is_still_a_dataclass():
    riser = replace(Riser(3, rise=1), length=5)
    assert (riser.twice, repr(riser)) == (10, "Riser(length=5, note='', rise=1)")
    assert pickle.loads(pickle.dumps(riser)) == riser
