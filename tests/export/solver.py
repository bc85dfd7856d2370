"""Runs the real EPANET solver on an export."""

from contextlib import contextmanager

import pytest

from pumpspec.export.epanet import epanet_input

ELEVATION, FLOW, HEAD = 0, 8, 10
UNBALANCED = 1


class Solved:
    def __init__(self, toolkit):
        self.toolkit = toolkit

    def flow(self, link="INLET"):
        return self.toolkit.ENgetlinkvalue(self.toolkit.ENgetlinkindex(link), FLOW) / 1000

    def pressure_head(self, node):
        index = self.toolkit.ENgetnodeindex(node)
        return self.toolkit.ENgetnodevalue(index, HEAD) - self.toolkit.ENgetnodevalue(index, ELEVATION)


@contextmanager
def epanet(results, write):
    toolkit = pytest.importorskip("wntr.epanet.toolkit").ENepanet()
    toolkit.ENopen(write(epanet_input(results)[0], "a.inp"), "a.rpt", "")
    try:
        toolkit.ENopenH()
        toolkit.ENinitH(0)
        toolkit.ENrunH()
        assert toolkit.errcode != UNBALANCED
        yield Solved(toolkit)
    finally:
        toolkit.ENcloseH()
        toolkit.ENclose()


def section(text, name):
    """Its rows, as lists of cells."""
    rows = text.split(f"\n[{name}]\n")[1].split("\n\n")[0].splitlines()
    return [cells for row in rows if (cells := row.split(";")[0].split())]
