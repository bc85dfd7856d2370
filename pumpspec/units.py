"""Conversion factors to SI, and the unit in which each kind of quantity is stored."""

GRAVITY = 9.80665  # standard gravity, m/s²
CV = 735.49875  # metric horsepower (cavalo-vapor), W
HP = 745.6998715822701  # mechanical horsepower, W
MCA = 9806.65  # metre of water column (metro de coluna d'água), Pa
INCH = 0.0254  # m
FOOT = 0.3048  # m
GALLON = 0.003785411784  # US gallon, m³
POUND = 0.45359237  # kg
HOUR = 3600.0  # s
DAY = 86400.0  # s
ZERO_CELSIUS = 273.15  # K
# Makers' curves and Kv figures are stated for water of this density, in kg/m³.
REFERENCE_DENSITY = 1000.0

# The value of each unit in SI.
IN_SI = {
    "m³/h": 1 / HOUR,
    "L/s": 1e-3,
    "L/min": 1e-3 / 60,
    "mca": MCA,
    "gpm": GALLON / 60,
    "mm": 1e-3,
    "in": INCH,
    "ft": FOOT,
    "kPa": 1e3,
    "bar": 1e5,
    "GPa": 1e9,
    "MPa": 1e6,
    "kgf/cm²": GRAVITY * 1e4,
    "psi": POUND * GRAVITY / INCH**2,
    "L/h": 1e-3 / HOUR,
    "cSt": 1e-6,
    "cP": 1e-3,
    "kW": 1e3,
    "cv": CV,
    "hp": HP,
    "%": 0.01,
    "min": 60.0,
    "h": HOUR,
    "L": 1e-3,
    "m³/h/m": 1 / HOUR,
    "L/s/km": 1e-6,
    "km": 1e3,
}

# The unit in which each kind of quantity is stored, and passed to a formula. A formula's body also works in it, unless
# the formula names another.
BASE_UNITS = {
    "number": "",
    "count": "",
    "reynolds": "",
    "share": "",
    "flow": "m³/s",
    "mass_flow": "kg/s",
    "head": "m",
    "length": "m",
    "diameter": "m",
    "roughness": "m",
    "gradient": "m/m",
    "velocity": "m/s",
    "acceleration": "m/s²",
    "pressure": "Pa",
    "modulus": "Pa",
    "density": "kg/m³",
    "weight": "N/m³",
    "viscosity": "m²/s",
    "dynamic_viscosity": "Pa·s",
    "temperature": "K",
    "power": "W",
    "rating": "W",
    "speed": "rpm",
    "frequency": "Hz",
    "time": "s",
    "hours": "s",
    "minutes": "s",
    "area": "m²",
    "volume": "m³",
    "capacity": "m²/s",
    "distance": "m",
    "time_step": "s",
    "inertia": "kg·m²",
    "flywheel": "kgf·m²",
    "energy": "kWh",
    "specific_energy": "kWh/m³",
    "money": "",
    "tariff": "",
}


def from_si(value: float, unit: str) -> float:
    """Return a stored value in another unit. A unit that is not °C and is not in `IN_SI` leaves it as it is."""
    return value - ZERO_CELSIUS if unit == "°C" else value / IN_SI.get(unit, 1.0)
