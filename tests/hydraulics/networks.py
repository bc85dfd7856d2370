"""Seeded random networks with loops, several tanks, check valves, pumps and outlets; and the same for EPANET."""

import math
from dataclasses import dataclass

from pumpspec.hydraulics.settings import Settings
from pumpspec.network import Network
from pumpspec.network.links import LossLaw, PipeLink, PumpLink
from pumpspec.network.nodes import DrawNode, Node, OutletNode, TankNode

FOOT = 0.3048


@dataclass(frozen=True)
class Parabola:
    """The pump curve H = shut_off × (1 − (Q / runout)²) at full speed."""

    shut_off: float
    runout: float
    ratio: float = 1.0
    first_share: float = 0.0
    last_share: float = 1.0

    @property
    def low(self):
        return self.first_share * self.runout * self.ratio

    @property
    def high(self):
        return self.last_share * self.runout * self.ratio

    def head(self, flow):
        assert self.low * (1 - 1e-12) <= flow <= self.high * (1 + 1e-12), "the solver read past the curve's data"
        return self.shut_off * (self.ratio**2 - (flow / self.runout) ** 2)

    def at_speed(self, ratio):
        return Parabola(self.shut_off, self.runout, ratio, self.first_share, self.last_share)


def quadratic_pipe(name, start, end, resistance, **keys):
    law = LossLaw(resistance)
    return PipeLink(name, start, end, 0.01, new=law, aged=law, **keys)


def network_of(*links):
    return Network(tuple(dict.fromkeys(node for link in links for node in (link.start, link.end))), links)


class RandomNetwork:
    """A grid with some pipes missing. Every draw can be fed, because a spanning tree of the pipes has no check valve."""

    def __init__(self, rng, side, exponent=0.5):
        self.rng, self.exponent, self.links, self.pipe_rows, self.levels, self.curves = rng, exponent, [], [], {}, {}
        grid = {(x, y): self._node(f"n{x}_{y}") for x in range(side) for y in range(side)}
        for (x, y), node in grid.items():
            neighbours = [grid[place] for place in ((x - 1, y), (x, y - 1)) if place in grid]
            rng.shuffle(neighbours)
            for position, other in enumerate(neighbours):
                if position == 0 or rng.random() < 0.7:
                    self._pipe(*rng.sample([node, other], 2), check_valve=position > 0 and rng.random() < 0.3)
        places = list(grid.values())
        for number in range(rng.randint(1, 3)):
            self._pipe(
                self._tank(f"t{number}", rng.uniform(30, 60)), rng.choice(places), number > 0 and rng.random() < 0.4
            )
        for number in range(rng.randint(1, 3)):
            self._pump(number, rng.choice(places))
        self.network = network_of(*self.links)
        self.settings = Settings(self.levels, curves=self.curves)

    def _node(self, name):
        rng = self.rng
        kind = rng.choice([Node, DrawNode, DrawNode, OutletNode])
        if kind is OutletNode:
            return OutletNode(name, rng.uniform(0, 70), rng.uniform(1e-3, 4e-3) / 20**self.exponent, self.exponent)
        return DrawNode(name, rng.uniform(0, 2e-3)) if kind is DrawNode else Node(name)

    def _tank(self, name, level):
        self.levels[tank := TankNode(name)] = level
        return tank

    def _pipe(self, start, end, check_valve):
        """Hazen-Williams, with the constants that EPANET has in feet."""
        length, bore, c = self.rng.uniform(20, 500), self.rng.choice([0.08, 0.1, 0.15, 0.3]), self.rng.uniform(90, 150)
        law = LossLaw(4.727 * length / c**1.852 / (bore / FOOT) ** 4.871 / FOOT ** (3 * 1.852), 1.852)
        name = f"p{len(self.links)}"
        self.links.append(PipeLink(name, start, end, math.pi * bore**2 / 4, new=law, aged=law, check_valve=check_valve))
        self.pipe_rows.append(
            f"{name} {start.name} {end.name} {length} {bore * 1000} {c} 0 {'CV' if check_valve else 'Open'}"
        )

    def _pump(self, number, delivery):
        """From a well, sometimes through two pumps in series. A weak one stays shut."""
        start, runout = self._tank(f"w{number}", self.rng.uniform(-30, -10)), self.rng.uniform(0.01, 0.06)
        stages = self.rng.choice([1, 1, 2])
        for stage in range(stages):
            end = Node(f"d{number}_{stage}")
            self.links.append(pump := PumpLink(f"b{number}_{stage}", start, end, runout))
            # EPANET extends a curve to negative heads, so these have data there too.
            self.curves[pump], start = Parabola(self.rng.uniform(60, 130) / stages, runout, last_share=10), end
        self._pipe(start, delivery, check_valve=False)

    def epanet_input(self):
        """Each outlet is a pipe of no loss with a check valve, and then an emitter, since EPANET's take liquid in."""
        nodes = [node for node in self.network.nodes if not isinstance(node, TankNode)]
        outlets = self.network.outlets
        sections = {
            "JUNCTIONS": [f"{node.name} 0 {getattr(node, 'demand', 0) * 1000}" for node in nodes]
            + [f"e{node.name} {node.elevation} 0" for node in outlets],
            "RESERVOIRS": [f"{tank.name} {level}" for tank, level in self.levels.items()],
            "PIPES": self.pipe_rows + [f"v{node.name} {node.name} e{node.name} 0.01 100 150 0 CV" for node in outlets],
            "PUMPS": [f"{pump.name} {pump.start.name} {pump.end.name} HEAD c{pump.name}" for pump in self.curves],
            "CURVES": [
                f"c{pump.name} {flow * 1000} {curve.head(flow)}"
                for pump, curve in self.curves.items()
                for flow in (0, curve.runout / 2, curve.runout)
            ],
            "EMITTERS": [f"e{node.name} {node.coefficient * 1000}" for node in outlets],
            "OPTIONS": ["UNITS LPS", "HEADLOSS H-W", "ACCURACY 1e-6", "TRIALS 500", "CHECKFREQ 10", "MAXCHECK 100"],
        }
        sections["OPTIONS"].append(f"EMITTER EXPONENT {self.exponent}")
        return (
            "".join(f"[{name}]\n" + "".join(f"{row}\n" for row in rows) for name, rows in sections.items()) + "[END]\n"
        )
