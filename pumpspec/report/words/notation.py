"""The unit and the significant figures with which each kind of quantity is shown."""

import math
from typing import NamedTuple

# No number is shown with more significant figures than this, unless its style is `exact`.
MAX_FIGURES = 5
# A value smaller than this is zero but for floating-point noise.
NEGLIGIBLE = 1e-12
_FLOAT_FIGURES = 15


class Style(NamedTuple):
    """How one kind of quantity is written."""

    unit: str
    # The significant figures wanted.
    figures: int
    # The most decimal places, unless that would leave fewer than `min_figures` significant figures.
    decimals: int
    min_figures: int = 0
    # Trailing zeros are dropped.
    trimmed: bool = False
    # It may pass `MAX_FIGURES`: money to the centavo, an elevation to the centimetre, and a count.
    exact: bool = False

    def places(self, value: float) -> int:
        """Return the decimal places for a value in this style's unit. A negative count rounds to tens or more."""
        if abs(value) < NEGLIGIBLE:
            return min(self.decimals, 2)
        # Rounding comes first because it can add a digit, as 9.9996 becomes 10.00.
        rounded = float(f"{abs(value):.{min(self.figures, _FLOAT_FIGURES)}g}")
        whole_digits = math.floor(math.log10(rounded)) + 1
        places = max(0, min(self.figures - whole_digits, self.decimals))
        if self.min_figures:
            places = max(places, self.min_figures - whole_digits)
        return places if self.exact else min(places, MAX_FIGURES - whole_digits)


# The style of each kind. For a flow, a pressure or a power, `Locale` may put another unit in place of this one.
STYLES = {
    "number": Style("", figures=4, decimals=9, trimmed=True),
    "tenths": Style("", figures=9, decimals=1),
    "factor": Style("", figures=9, decimals=3),
    "friction": Style("", figures=9, decimals=4),
    "count": Style("", figures=9, decimals=0, exact=True),
    "reynolds": Style("", figures=9, decimals=0, min_figures=2),
    "share": Style("%", figures=9, decimals=1),
    "flow": Style("m³/h", figures=4, decimals=2, min_figures=3),
    "litre_flow": Style("L/s", figures=4, decimals=2, min_figures=3),
    "fire_flow": Style("L/min", figures=4, decimals=1, min_figures=3),
    "minutes": Style("min", figures=4, decimals=1, trimmed=True),
    "mass_flow": Style("kg/s", figures=4, decimals=3, min_figures=3),
    "head": Style("m", figures=9, decimals=2, exact=True),
    "loss": Style("m", figures=9, decimals=3),
    "length": Style("m", figures=9, decimals=2),
    "diameter": Style("mm", figures=9, decimals=1),
    "roughness": Style("mm", figures=3, decimals=6, trimmed=True),
    "gradient": Style("m/m", figures=4, decimals=7),
    "velocity": Style("m/s", figures=3, decimals=2, min_figures=2),
    "acceleration": Style("m/s²", figures=6, decimals=5, trimmed=True),
    "pressure": Style("kPa", figures=4, decimals=2),
    "modulus": Style("GPa", figures=4, decimals=3, trimmed=True),
    "density": Style("kg/m³", figures=9, decimals=1),
    "weight": Style("N/m³", figures=9, decimals=0),
    "viscosity": Style("cSt", figures=4, decimals=4, trimmed=True),
    "dynamic_viscosity": Style("cP", figures=4, decimals=4, trimmed=True),
    "temperature": Style("°C", figures=9, decimals=1, trimmed=True),
    "power": Style("cv", figures=4, decimals=2, min_figures=3),
    "kilowatts": Style("kW", figures=4, decimals=2, min_figures=3),
    "speed": Style("rpm", figures=9, decimals=0),
    "frequency": Style("Hz", figures=9, decimals=1, trimmed=True),
    "time": Style("s", figures=3, decimals=2),
    "hours": Style("h", figures=4, decimals=2, trimmed=True),
    "area": Style("m²", figures=4, decimals=3, min_figures=3, trimmed=True),
    "volume": Style("m³", figures=4, decimals=3, min_figures=3, trimmed=True),
    "air": Style("m³", figures=4, decimals=3, min_figures=3),
    "bars": Style("bar", figures=4, decimals=1, trimmed=True),
    "distance": Style("m", figures=9, decimals=0, min_figures=2, trimmed=True),
    "surge_head": Style("m", figures=5, decimals=2),
    "time_step": Style("s", figures=3, decimals=9),
    "inertia": Style("kg·m²", figures=3, decimals=9, trimmed=True),
    "flywheel": Style("kgf·m²", figures=4, decimals=9, trimmed=True),
    "litres": Style("L", figures=6, decimals=2, trimmed=True),
    "capacity": Style("m³/h/m", figures=4, decimals=4, trimmed=True),
    "energy": Style("kWh", figures=9, decimals=0, min_figures=2),
    "specific_energy": Style("kWh/m³", figures=9, decimals=3, min_figures=2),
    "money": Style("", figures=15, decimals=2, exact=True),
    "tariff": Style("", figures=9, decimals=5, trimmed=True),
}
_SMALL_VALUES = Style("", figures=4, decimals=6, trimmed=True)
# Where a report is shown in one of these units, the usual figures of its kind would not do.
STYLES_BY_UNIT = {
    "L/min": STYLES["fire_flow"],
    "m³/s": _SMALL_VALUES,
    "MPa": _SMALL_VALUES,
    "bar": Style("", figures=4, decimals=3, min_figures=2),
    "kgf/cm²": Style("", figures=4, decimals=3, min_figures=2),
}
# The trade reads these kinds in two units at once. Each maps to the kind that gives its second unit.
SECOND_KINDS = {"flow": "other_flow", "power": "kilowatts"}
