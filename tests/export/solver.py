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

    def node_value(self, node, code):
        return self.toolkit.ENgetnodevalue(self.toolkit.ENgetnodeindex(node), code)

    def pressure_head(self, node):
        return self.node_value(node, HEAD) - self.node_value(node, ELEVATION)


def epanet(results, write):
    return epanet_on(epanet_input(results)[0], write)


@contextmanager
def epanet_on(text, write):
    toolkit = pytest.importorskip("wntr.epanet.toolkit").ENepanet()
    toolkit.ENopen(write(text, "a.inp"), "a.rpt", "")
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
