"""Random designs that mix every feature. All are valid; few are good."""

import json

CURVE = "Q (m3/h);H (m);eta (%);NPSHr (m)\n0;60;0;\n15;57;52;1,8\n30;51;68;2,4\n45;41;70;3,5\n60;27;58;5,5\n"
HEADS = "Q (m3/h);H (m)\n8;58\n20;55\n35;48\n55;32\n"
LEAFLET = "Vazão (m³/h) por altura (m)\nModelo;Potência (cv);15;25;35;45;55\nA;7,5;48;40;30;15;-\nB;15;*;66;57;45;28\n"
FLUIDS = (
    {},
    {"name": "water", "temperature": "38 °C"},
    {"name": "esgoto"},
    {"name": "propylene_glycol", "concentration": "30 %", "temperature": "5 °C"},
    {"name": "oil", "density": "880 kg/m3", "viscosity": "90 cSt"},
    {"name": "oil", "density": "880 kg/m3", "viscosity": "40 cSt", "vapor_pressure": "1 kPa"},
)
DEMANDS = (
    {"flow": "30 m3/h"},
    {"flow": "25 m3/h", "hours_per_day": "12 h"},
    {"daily_volume": "300 m3", "hours_per_day": "10 h"},
    {"population": {"start": 2000, "growth": "2 %", "years": 20}, "per_capita": "150 L/day", "hours_per_day": "18 h"},
    {"population": {"start": 2000, "end": 3000}, "per_capita": "150 L/day", "sewage": {"infiltration": "0.5 L/s"}},
)
PRICED = {"energy": {"tariff": 0.8}, "costs": {"years": 10, "discount_rate": "8 %"}}
# A viscous oil with a demand shared among tanks, where a closed branch is the only one with a survey.
CLOSED_BRANCHES = f"""\
pumpspec: 1
fluid: {{name: oil, density: 880 kg/m3, viscosity: 90 cSt}}
demand: {{population: {{start: 2000, end: 3000}}, per_capita: 150 L/day, sewage: {{infiltration: 0.5 L/s}}}}
suction:
  level: {{min: 0 m, max: 1.5 m}}
  pipes: [{{material: steel, inner_diameter: 90 mm, length: 5 m, fittings: [foot_valve]}}]
discharge:
  pipes: [{{series: pvc_soldavel, size: 110 mm, length: 5 m, fittings: [check_valve, gate_valve], end_elevation: 1 m}}]
  branches:
    b0:
      pipes: [{{series: steel_sch40, size: 4", length: 5 m, aged: {{rate: 1 %, years: 10}}}}]
      branches:
        b2:
          pipes:
            - {{series: steel_sch40, size: auto, length: 40 m, count: 2, end_elevation: 7 m}}
            - {{series: steel_sch40, size: auto, length: 40 m, count: 2, end_elevation: 15 m}}
          level: 34 m
          flow: 12 m3/h
        b3:
          pipes: [{{series: pvc_soldavel, size: 110 mm, length: 5 m}}, {{series: steel_sch40, size: auto, length: 5 m}}]
          level: 31 m
          flow: 8 m3/h
        b4: {{pipes: [{{series: steel_sch40, size: 4", length: 5 m}}], level: 20 m, flow: 8 m3/h, closed: true}}
    b1:
      pipes:
        - material: steel
          inner_diameter: 90 mm
          profile: {{table: "distância (m);cota (m)\\n0;0\\n100;18\\n200;15\\n300;8\\n400;4"}}
      level: 22 m
      flow: 8 m3/h
      closed: true
pumps: [{{curve: {{table: {json.dumps(CURVE)}}}, speed: 3500 rpm, impeller: 180 mm, standby: 1}}]
"""


class Designer:
    """Draws one design. It offers a feature only where the design has what the feature needs."""

    def __init__(self, rng):
        self.rng, self.branches = rng, []
        self.has_design_flow = rng.random() < 0.85
        self.fluid = self.one({}, {}, *FLUIDS)

    def one(self, *options):
        return self.rng.choice(options)

    def some(self, chance, **keys):
        return {name: value for name, value in keys.items() if self.rng.random() < chance}

    def level(self, low, high):
        level = self.rng.randint(low, high)
        return self.one(f"{level} m", {"min": f"{level} m", "max": f"{level + 1.5} m"})

    def pipe(self, *fittings, auto=False):
        kind = self.one(
            {"series": "steel_sch40", "size": "auto" if auto else '4"'},
            {"series": "pvc_defofo", "size": "auto"} if auto else {"series": "pvc_soldavel", "size": "110 mm"},
            {"material": "steel", "inner_diameter": "90 mm"},
        )
        return kind | {"length": f"{self.one(5, 40, 300)} m", "fittings": list(fittings)} | self.some(0.1, count=2)

    def main(self, *fittings):
        pipe = self.pipe(*fittings, auto=self.has_design_flow and self.rng.random() < 0.3)
        if self.rng.random() < 0.2:
            rows = "".join(f"{100 * n};{self.rng.randint(0, 20) if n else 0}\n" for n in range(5))
            del pipe["length"]
            return pipe | {"profile": {"table": f"distância (m);cota (m)\n{rows}"}}
        return pipe | self.some(0.2, end_elevation=f"{self.rng.randint(0, 25)} m", aged={"rate": "1 %", "years": 10})

    def end(self, kind, is_branch):
        flow = f"{self.one(8, 12) if is_branch else 30} m3/h"
        need = {"elevation": f"{self.rng.randint(0, 15)} m", "flow": flow, "pressure": f"{self.one(10, 20)} mca"}
        need |= self.some(0.15, max_pressure="40 mca")
        if kind == "outlet":
            spread = need | {"count": 6, "flow": "2 m3/h"}
            nozzle = {"elevation": "8 m", "diameter": "16 mm", "discharge_coefficient": 0.97}
            return {"outlet": self.one(need, need, spread, nozzle | {"flow": flow}) if self.has_design_flow else nozzle}
        own = {"flow": flow} if is_branch and self.has_design_flow else {}
        pressed = self.some(0.1, gauge_pressure=self.one("1 bar", {"min": "0.5 bar", "max": "1.5 bar"}))
        ends = {"draw": {"draw": need}, "returns": {"returns": True} | own}
        return ends.get(kind) or {"level": self.level(15, 35)} | own | pressed

    def line(self, kinds, depth, *fittings):
        pipes = [self.main(*fittings), *[self.main()] * self.one(0, 0, 1)]
        if depth > 1 or self.rng.random() > (0.2 if depth else 0.45):
            end = self.end(self.one(*kinds), depth > 0)
            if "count" in end.get("outlet", ()):
                pipes.append({"series": "pvc_soldavel", "size": "60 mm", "length": "60 m"})
            return {"pipes": pipes} | end
        names = [f"b{len(self.branches) + n}" for n in range(self.one(1, 2, 3))]
        self.branches += names
        branches = {name: self.line(kinds, depth + 1) | self.some(0.1, count=2) for name in names}
        # The first stays open, and a scenario may close the second.
        for name in names[1:]:
            branches[name] |= self.some(0.15, closed=True)
        return {"pipes": pipes, "branches": branches}

    def pump(self, may_be_open, is_controlled, is_submersible):
        """Return an entry of `pumps`. Only one that `may_be_open` is left to be selected, sized or adjusted."""
        curve = {"curve": {"table": CURVE}, "speed": "3500 rpm", "impeller": "180 mm"}
        one_point = {"curve": {"table": "Q (m3/h);H (m)\n30;45\n", "fit": "one_point"}}
        kinds = [curve] * 4
        if not is_controlled:
            # A viscous liquid needs a peak of efficiency, and none of the partial curves has one.
            partial = [
                {"curve": {"table": HEADS}} | self.some(0.6, efficiency="60 %", speed="3500 rpm"),
                one_point | self.some(0.7, efficiency="60 %", speed="1750 rpm"),
                {"catalog": "leaflet.csv"} | self.some(0.3 if may_be_open else 1, model="B"),
            ]
            kinds += partial if self.fluid in ({}, *FLUIDS[:3]) else []
        if may_be_open and not is_controlled:
            kinds.append(curve | self.one({"run_speed": "auto"}, {"trim_to": "auto"}))
            kinds.append({"efficiency": "65 %", "speed": "3500 rpm"})
        extras = self.some(0.08, npsh_required="3 m", inertia="0.5 kg.m2")
        extras |= {"submersible": True} if is_submersible else self.some(0.1, max_suction_lift="7 m")
        return self.one(*kinds) | self.some(0.25, count=2, standby=1) | extras

    def surge(self):
        return self.one(
            {"air_vessel": {"air_volume": self.one("auto", "50 L")}},
            {"air_valves": ["3 m"]},
            {"one_way_tanks": [{"distance": "3 m", "level": "14 m", "diameter": "1 m"}]},
            {"stopping_time": "3 s"},
        )

    def scenario(self, discharge):
        names = list(discharge.get("branches", ()))[1:2]
        closed = [{"discharge": {"branches": {name: {"closed": True}}}} for name in names]
        return self.one(
            {"suction": {"level": {"min": "-3 m", "max": "-2 m"}}}, {"fluid": {"temperature": "30 °C"}}, *closed * 2
        )

    def suction(self):
        """Return the `suction` section, with the `wet_well` that it may draw from."""
        suction = {"level": self.level(-3, 2), "pipes": [self.pipe("foot_valve")] * self.one(0, 1, 1)}
        if isinstance(suction["level"], dict) and self.rng.random() < 0.25:
            return {"suction": suction, "wet_well": {"diameter": "2 m", "floor": "-5 m", "inflow": "3 L/s"}}
        pressure = {"min": "1 bar", "max": "2 bar"}
        return {"suction": suction | self.some(0.1, gauge_pressure=pressure, specific_capacity="20 m3/h/m")}

    def control(self):
        load = [{"flow": "100 %", "hours": "2000 h"}, {"flow": "40 %", "hours": "3000 h"}]
        control = self.one({"by": "speed"}, {"by": "valve"}, {"by": "speed", "pressure": "35 mca"})
        return {"control": control} | self.some(0.6, energy={"tariff": 0.8, "load": load, "demand_charge": 30})

    def spec(self):
        kinds = self.one(("level",), ("level",), ("outlet",), ("returns",), ("draw",), ("level", "outlet", "draw"))
        self.has_design_flow |= "draw" in kinds
        discharge = self.line(kinds, 0, *self.one((), ("check_valve", "gate_valve")))
        spec = {"pumpspec": 1, "fluid": self.fluid, **self.suction(), "discharge": discharge}
        is_single_main = "level" in discharge or "returns" in discharge
        if self.has_design_flow and (is_single_main or (kinds == ("level",) and self.rng.random() < 0.5)):
            spec["demand"] = self.one(*DEMANDS)
            spec |= self.some(0.6, storage={"days": 1}) if "level" in discharge else {}
        spec |= self.some(0.3, scenarios={"other": self.scenario(discharge)}, report={"detail": "compact"})
        spec |= self.some(0.15, fire={"duration": "30 min"})
        if self.has_design_flow and "wet_well" not in spec and self.rng.random() < 0.07:
            return json.dumps(spec, ensure_ascii=False)

        is_controlled = self.has_design_flow and self.rng.random() < 0.3
        entries = self.one(1, 1, 1, 1, 1, 2)
        is_submersible = not spec["suction"]["pipes"] and self.rng.random() < 0.3
        may_be_open = self.has_design_flow and entries == 1
        spec["pumps"] = [self.pump(may_be_open, is_controlled, is_submersible) for _ in range(entries)]
        spec |= self.some(0.15, station={"arrangement": "series"})
        spec |= self.some(0.15, motor=self.one({"driver": "diesel"}, {"rated_power": "10 cv"}, {"sizes": "iec"}))
        spec |= self.one({}, {}, PRICED)
        if is_single_main:
            spec |= self.some(0.4, surge=self.surge())
        has_efficiency = entries == 1 and spec["pumps"][0].get("curve") == {"table": CURVE}
        is_electric = spec.get("motor") != {"driver": "diesel"}
        can_price_energy = has_efficiency and is_electric and "hours_per_day" in spec.get("demand", ())
        if is_controlled:
            spec |= self.control()
        elif is_single_main and can_price_energy and self.rng.random() < 0.5:
            spec |= PRICED
            spec["sizing"] = {"method": "least_cost", "prices": {'3"': 100, '4"': 140, '6"': 250}}
            discharge["pipes"] = [{"series": "steel_sch40", "size": "auto", "length": "300 m"}]
        return json.dumps(spec, ensure_ascii=False)
