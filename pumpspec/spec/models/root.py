"""The model of a whole spec, with one key for each section."""

from typing import Annotated, Any

from pydantic import PrivateAttr

from pumpspec.messages import msg
from pumpspec.spec import limits
from pumpspec.spec.diagnostics import KeyPath
from pumpspec.spec.document import FORMAT_VERSION, Document
from pumpspec.spec.models.base import Section, at_most, key
from pumpspec.spec.models.conditions import Fluid, Site
from pumpspec.spec.models.control import Control
from pumpspec.spec.models.criteria import Criteria
from pumpspec.spec.models.demand import Demand
from pumpspec.spec.models.document import Project, Report
from pumpspec.spec.models.lines import Discharge, InUse, Suction, walk
from pumpspec.spec.models.methods import KnownSystem, Losses, Sizing, Station
from pumpspec.spec.models.own_series import OwnSeriesByName
from pumpspec.spec.models.pumps import Motor, Pump
from pumpspec.spec.models.studies import Costs, Energy, Fire, Storage, WetWell
from pumpspec.spec.models.surge import Surge
from pumpspec.spec.values.fields import Text, ValueParser

_EXAMPLE_PIPES: list[Any] = [{"series": "pvc_soldavel", "size": "40 mm", "length": "35 m"}]


class Spec(Section):
    """A pumping installation, with every number in SI. `extends` and `decimal` have been applied, and are not kept."""

    pumpspec: Annotated[int, ValueParser(lambda source: FORMAT_VERSION, {"const": FORMAT_VERSION})] = key(
        "The format version. Required.", FORMAT_VERSION, FORMAT_VERSION
    )
    project: Project = key(
        "Identifies the memorial. All text, kept as typed.", {"title": "Recalque do bloco B"}, Project
    )
    # Keys are validated in this order, so the series must come before the sections whose pipes name them.
    pipe_series: OwnSeriesByName | None = key(
        "Your own series of pipe, by name.",
        {"irrigação": {"material": "pvc", "sizes": {"DN 50": {"inner_diameter": "48.1 mm"}}}},
    )
    title: Text | None = key("Only in a scenario: what the memorial calls it.", "Partida a frio")
    site: Site = key("The place.", {"altitude": "760 m"}, Site)
    fluid: Fluid = key(
        "The liquid. Given properties replace water's.", {"name": "water", "temperature": "25 °C"}, Fluid
    )
    demand: Demand | None = key(
        "Gives the design flow. With a pump curve it may be left out: the operating flow then serves.",
        {"flow": "30 m3/h"},
    )
    suction: Suction | None = key("From the source to the pump.", {"level": "-2 m", "pipes": _EXAMPLE_PIPES})
    discharge: Discharge | None = key("From the pump to the destination.", {"level": "18 m", "pipes": _EXAMPLE_PIPES})
    in_use: InUse | None = key("Branches that take turns. Every combination of them is a case.", {"at_once": 2})
    system: KnownSystem | None = key(
        "A known system curve, instead of `discharge`. `suction` then serves NPSH alone.",
        {"static_head": "30 m", "loss": "12 m", "at_flow": "50 L/s"},
    )
    losses: Losses = key("The loss methods.", {"method": "hazen_williams"}, Losses)
    sizing: Sizing = key("For `size: auto`.", {"method": "forchheimer"}, Sizing)
    station: Station = key("Where the pumps stand and how they are joined.", {"elevation": "500 m"}, Station)
    pumps: Annotated[tuple[Pump, ...], at_most(limits.PUMP_ENTRIES, msg("pump entries"))] = key(
        "One entry per kind of pump. Left out, the run ends at head and NPSH available.", [{"catalog": "generic"}], ()
    )
    control: Control | None = key("Regulates the pumps in every case.", {"by": "speed", "pressure": "45 mca"})
    motor: Motor = key("How the motors are sized.", {"sizes": "iec"}, Motor)
    criteria: Criteria = key("Limits and waivers.", {"npsh_margin": "1 m"}, Criteria)
    surge: Surge | None = key(
        "The power failure and its protection; a discharge over 100 m long is simulated without it.", {}
    )
    fire: Fire | None = key("Marks a fire system, which has its own reserve and defaults.", {"duration": "60 min"})
    storage: Storage | None = key("The upper tank.", {"days": 2})
    wet_well: WetWell | None = key(
        "The sump, whose pumps stop and start at the suction's `min` and `max`.", {"diameter": "2 m", "floor": "-4.6 m"}
    )
    energy: Energy = key("For the yearly energy and its cost.", {"tariff": 0.85}, Energy)
    costs: Costs | None = key("The budget and the life-cycle cost.", {"years": 20, "discount_rate": "10 %"})
    report: Report = key("The memorial's presentation.", {"language": "en"}, Report)

    _document: Document = PrivateAttr()
    _scenarios: dict[str, "Spec"] = PrivateAttr(default_factory=dict)

    @property
    def document(self) -> Document:
        """Return the text that this spec was read from, which is used to place errors and to compare revisions."""
        return self._document

    @property
    def scenarios(self) -> dict[str, "Spec"]:
        """Return each scenario by name, as a whole spec."""
        return dict(self._scenarios)

    def lines(self, *, only_open: bool = False) -> list[tuple[KeyPath, Discharge]]:
        """Return the discharge and every branch under it, each with its key path. A known `system` has none."""
        return list(walk(self.discharge, only_open=only_open)) if self.discharge else []

    def taking_turns(self, *, only_open: bool = True) -> list[KeyPath]:
        """Return the path of each branch that `in_use` covers, in the order of the spec."""
        if self.in_use is None:
            return []
        names = self.in_use.of
        branches = self.lines(only_open=only_open)[1:]
        return [path for path, line in branches if (line.outlet if names is None else path[-1] in names)]

    @property
    def has_needs(self) -> bool:
        """Return whether there is a design flow, either from `demand` or from the needs of the open ends."""
        return bool(self.demand) or any(line.need for _, line in self.lines(only_open=True))

    @property
    def is_sewage(self) -> bool:
        """Return whether the liquid is named as sewage, or the demand is a population's sewage."""
        return self.fluid.is_sewage or bool(self.demand and self.demand.sewage)

    @property
    def currency(self) -> str:
        """Return the ISO code of the design's currency, which is BRL unless `costs` gives another."""
        return self.costs.currency.upper() if self.costs else "BRL"

    def read_from(self, document: Document, scenarios: dict[str, "Spec"]) -> "Spec":
        """Attach the `document` that this spec was read from and its `scenarios`, and return the same spec."""
        self._document = document
        self._scenarios = scenarios
        return self
