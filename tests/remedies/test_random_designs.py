"""Every remedy that a random design is offered can be followed, and mends its finding or makes it smaller."""

import random

import pytest

from tests.counting import at_least, count
from tests.properties.designs import LEAFLET, Designer
from tests.remedies.following import follow, offered


def _follow_every_remedy(seeds, write, solve):
    write(LEAFLET, "leaflet.csv")
    for seed in seeds:
        text = Designer(random.Random(seed)).spec()
        for finding, remedy in offered(solve(text)):
            follow(text, finding, remedy, write)
            count(remedy["kind"])
            count("with_values", remedy["kind"] != "give")


@at_least(with_values=6, give=15)
def test_the_remedies_of_a_few_designs_work(write, solve):
    _follow_every_remedy(range(5), write, solve)


@pytest.mark.full
@at_least(with_values=80, give=170, wider_pipe=5, narrower_pipe=10, lower_pump=10, less_loss=3, throttle=4, three_k=5)
def test_the_remedies_of_many_designs_work(write, solve):
    _follow_every_remedy(range(5, 90), write, solve)
