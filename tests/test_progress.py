import pytest

from pumpspec import progress


def described(steps):
    return [(step.name, step.done, step.total) for step in steps]


def test_nothing_is_done_unless_someone_records(capsys):
    items = [1, 2]
    with progress.step("solving"):
        assert progress.counted(items, "trying") is items
    assert capsys.readouterr() == ("", "")


def test_steps_nest_and_count_the_items_that_are_done():
    with progress.recording() as steps, progress.step("solving"):
        seen = [(item, described(steps)) for item in progress.counted("ab", "trying")]
        assert described(steps) == [("solving", 0, None)]
    assert seen == [
        ("a", [("solving", 0, None), ("trying", 0, 2)]),
        ("b", [("solving", 0, None), ("trying", 1, 2)]),
    ]
    assert steps == []


def test_a_step_ends_with_a_loop_that_is_left_early():
    with progress.recording() as steps:
        for _ in progress.counted("ab", "trying"):
            break
        assert steps == []
        with pytest.raises(ValueError), progress.step("solving"):
            for item in progress.counted("ab", "trying"):
                int(item)
        assert steps == []
