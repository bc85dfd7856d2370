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
# The DN of each size in inches. From 4" up, DN is 25 times the size in inches.
_SMALL_DN = {0.125: 6, 0.25: 8, 0.375: 10, 0.5: 15, 0.75: 20, 1: 25, 1.25: 32, 1.5: 40, 2: 50, 2.5: 65, 3: 80, 3.5: 90}


@dataclass(frozen=True)
class Size:
    """One size of a pipe series.

    `nominal` (DN) and `outside` (DE, the outside diameter) are designations in mm. `wall` and `bore` are in m, and
    `wall` is 0 if it is unknown. If they are set, `rating` (in Pa) replaces the series' rating and `name` replaces the
    usual label.
    """

    nominal: float | None
    outside: float
    wall: float
    bore: float
    inches: float | None
    rating: float | None = None
    name: str = ""

    def designation(self, system: str) -> float | None:
        """Return the size's number in the system "DN", "DE" or "in", or None if it has none there."""
        return {"DN": self.nominal, "DE": self.outside, "in": self.inches}[system]


@dataclass(frozen=True)
class Series:
    """A commercial series of pipes.

    `sold_by` is the system that names its sizes: "DN", "DE" or "in". `rating` is its pressure rating in Pa, if known.
    """

    key: str
    names: Mapping[str, str]
    aliases: tuple[str, ...]
    material: Material
    standard: str
    sold_by: str
    rating: float | None
    # The sizes are not compared, so that editing one size does not change the series of the pipes that use another.
    sizes: tuple[Size, ...] = field(compare=False)

    def find(self, system: str, value: float) -> Size | None:
        """Return the size with this designation, or None if the series has none.

        `system` is one of those of `Size.designation`, or "mm" for the millimetres that the series is sold by, or
        "position" to count the sizes from 1.
        """
        if system == "position":
            return self.sizes[int(value) - 1] if value else None
        if system == "mm":
            system = "DN" if self.sold_by == "in" else self.sold_by
        for size in self.sizes:
            designation = size.designation(system)
            if designation and abs(designation - value) < 0.01:
                return size
        return None

    def label(self, size: Size) -> str:
        """Return a size's name as the series is sold, such as `DN 100`, `DE 32` or `1 1/2"`."""
        if size.name:
            return size.name
        if self.sold_by == "in" and size.inches:
            return inches_label(size.inches)
        return f"{self.sold_by} {size.designation(self.sold_by):g}"


def inches_label(inches: float) -> str:
    """Return a size in inches as the trade writes it, such as `1 1/2"` for 1.5."""
    whole, fraction = divmod(Fraction(inches).limit_denominator(64), 1)
    return " ".join(str(part) for part in (whole, fraction) if part) + '"'


def inches_of_dn(nominal: float) -> float | None:
    """Return the size in inches that corresponds to a DN, or None if none does."""
    if nominal >= 100 and nominal % 25 == 0:
        return nominal / 25
    # DN 60 and 75 are other names for the sizes of DN 65 and 80.
    inches_by_dn = {dn: inches for inches, dn in _SMALL_DN.items()} | {60: 2.5, 75: 3}
    return inches_by_dn.get(int(nominal))


def inches_of_de(outside: float) -> float | None:
    """Return the size in inches of solvent-weld PVC pipe of this outside diameter in mm, or None if there is none."""
    size = pipe_series()["pvc_soldavel"].find("DE", outside)
    return size.inches if size else None


def _steel(schedule: str) -> Series:
    """Return the series of one ASME steel schedule, with the dimensions that `fluids` holds."""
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


def _tabled_size(
    nominal: float, outside: float, wall: float, bore: float, inches: float, rating: float | None = None
) -> Size:
    """Return a size from its row of the data file, which is in mm and kPa, with 0 for a designation that it lacks."""
    return Size(
        nominal=nominal or None,
        outside=outside,
        wall=wall / 1000,
        bore=bore / 1000,
        inches=inches or None,
        rating=None if rating is None else rating * 1e3,
    )


@cache
def pipe_series() -> Listing[Series]:
    """Return every built-in series: those of the data file, and then the steel schedules."""
    tabled = [
        Series(
            **naming(key, row),
            material=materials()[row["material"]],
            standard=row["standard"],
            sold_by=row["sold_by"],
            rating=row["rating"] * 1e3 if "rating" in row else None,
            sizes=tuple(_tabled_size(*size) for size in row["sizes"]),
        )
        for key, row in data_file("series").items()
    ]
    return Listing([*tabled, *map(_steel, _CARBON_SCHEDULES + _STAINLESS_SCHEDULES)])
