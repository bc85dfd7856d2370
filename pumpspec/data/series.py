"""Commercial pipe series and their sizes."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache

from fluids.piping import schedule_lookup

from pumpspec.data.materials import Material, materials
from pumpspec.data.names import Listing, data_file, naming

_CARBON_SCHEDULES = ("5", "10", "20", "30", "40", "60", "80", "100", "120", "140", "160", "STD", "XS", "XXS")
_STAINLESS_SCHEDULES = ("5S", "10S", "40S", "80S")
# From 4" up, DN is 25 times the size in inches.
_SMALL_DN = {0.125: 6, 0.25: 8, 0.375: 10, 0.5: 15, 0.75: 20, 1: 25, 1.25: 32, 1.5: 40, 2: 50, 2.5: 65, 3: 80, 3.5: 90}


@dataclass(frozen=True)
class Size:
    """`nominal` (DN) and `outside` (DE) are designations in mm; `wall` (0 if unknown) and `bore` are in metres.

    `rating` replaces the series', and `name` the label.
    """

    nominal: float | None
    outside: float
    wall: float
    bore: float
    inches: float | None
    rating: float | None = None
    name: str = ""

    def designation(self, system: str) -> float | None:
        return {"DN": self.nominal, "DE": self.outside, "in": self.inches}[system]


@dataclass(frozen=True)
class Series:
    key: str
    names: Mapping[str, str]
    aliases: tuple[str, ...]
    material: Material
    standard: str
    sold_by: str
    rating: float | None
    # A series stays the same one when another of its sizes is edited.
    sizes: tuple[Size, ...] = field(compare=False)

    def find(self, system: str, value: float) -> Size | None:
        """The size with this designation. Plain millimetres (`mm`) mean what the series is sold by."""
        if system == "position":
            return self.sizes[int(value) - 1] if value else None
        if system == "mm":
            system = "DN" if self.sold_by == "in" else self.sold_by
        return next((size for size in self.sizes if abs((size.designation(system) or -1) - value) < 0.01), None)

    def label(self, size: Size) -> str:
        if size.name:
            return size.name
        if self.sold_by == "in" and size.inches:
            return inches_label(size.inches)
        return f"{self.sold_by} {size.designation(self.sold_by):g}"


def inches_label(inches: float) -> str:
    whole, part = divmod(Fraction(inches).limit_denominator(64), 1)
    return " ".join(str(each) for each in (whole, part) if each) + '"'


def inches_of_dn(nominal: float) -> float | None:
    small = {dn: inches for inches, dn in _SMALL_DN.items()} | {60: 2.5, 75: 3}
    return nominal / 25 if nominal >= 100 and nominal % 25 == 0 else small.get(int(nominal))


def inches_of_de(outside: float) -> float | None:
    size = pipe_series()["pvc_soldavel"].find("DE", outside)
    return size.inches if size else None


def _steel(schedule: str) -> Series:
    sizes = tuple(
        Size(_SMALL_DN.get(inches, 25 * inches), outside, wall / 1000, bore / 1000, inches)
        for inches, bore, outside, wall in zip(*schedule_lookup[schedule], strict=True)
    )
    return Series(
        key=f"steel_sch{schedule.lower()}",
        names={"pt-BR": f"aço schedule {schedule}", "en": f"steel schedule {schedule}"},
        aliases=(f"aço sch {schedule}", f"steel {schedule}"),
        material=materials()["steel"],
        standard="ASME B36.19M" if schedule in _STAINLESS_SCHEDULES else "ASME B36.10M",
        sold_by="in",
        rating=None,
        sizes=sizes,
    )


@cache
def pipe_series() -> Listing[Series]:
    tabled = [
        Series(
            **naming(key, row),
            material=materials()[row["material"]],
            standard=row["standard"],
            sold_by=row["sold_by"],
            rating=row["rating"] * 1e3 if "rating" in row else None,
            sizes=tuple(
                Size(
                    nominal or None,
                    outside,
                    wall / 1000,
                    bore / 1000,
                    inches or None,
                    rating[0] * 1e3 if rating else None,
                )
                for nominal, outside, wall, bore, inches, *rating in row["sizes"]
            ),
        )
        for key, row in data_file("series").items()
    ]
    return Listing([*tabled, *map(_steel, _CARBON_SCHEDULES + _STAINLESS_SCHEDULES)])
