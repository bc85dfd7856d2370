"""The few figures that say what a design is. The memorial's summary and the terminal share them."""

from collections.abc import Iterator

from pumpspec.report.words.locale import Locale
from pumpspec.report.words.protection import devices
from pumpspec.report.words.wording import Wording, capitalized
from pumpspec.results.whole import Results
from pumpspec.spec.tables.catalog import Catalog
from pumpspec.spec.tables.pump_data import PumpData
from pumpspec.spec.tables.survey import Survey

# A label and its value.
Row = tuple[str, str]

# The worst NPSH margin is shown only if it is this far under the base case's, in m: half of the last printed digit.
_VISIBLE_MARGIN_DIFFERENCE = 0.005
_MOST_UNREAD_ROWS = 8


def key_figures(results: Results, wording: Wording, for_author: bool = False) -> Iterator[Row]:
    """Yield the rows of the summary, leaving out those that do not apply to the design.

    `for_author` adds advice about the spec's keys, which is of no use to a reader of the memorial.
    """
    locale = wording.locale
    text = locale.text
    yield from _flow_rows(results, locale)
    if results.study.needs_no_pump:
        yield text("names.pump").capitalize(), text("summary.by_gravity", head=-(results.design.head or 0))
    if results.in_use:
        key = "summary.in_use_searched" if results.in_use.searched else "summary.in_use_of"
        yield text("summary.in_use"), text(key, names=" + ".join(results.design.open), count=results.in_use.possible)
    yield from _governing_end_row(results, wording)
    if results.fire and results.fire.reserve and results.spec.fire:
        fire = results.fire
        key = "summary.greatest_reserve" if fire.base_is_not_greatest else "summary.reserve"
        reserve = text(key, volume=fire.reserve, greatest=fire.greatest_reserve, time=results.spec.fire.duration)
        yield text("summary.fire_reserve"), reserve
    for index in range(len(results.pumps)):
        yield from _pump_rows(results, index, wording)
    if (well := results.wet_well) and well.starts_per_hour:
        yield text("headings.wet_well"), text("summary.wet_well", volume=well.volume, starts=well.starts_per_hour)
    yield from _control_row(results, locale)
    if results.energy.load and results.energy.annual_kwh:
        yield text("summary.energy"), locale.quantity(results.energy.annual_kwh, "energy")
    if protection := list(devices(results, locale, briefly=True)):
        yield text("bill.protection"), "; ".join(protection)
    yield from _unread_rows(results, wording, for_author)
    yield from _npsh_row(results, locale)


def verdict(results: Results, wording: Wording) -> str:
    """Return one sentence that counts the checks by their status."""
    locale = wording.locale
    statuses = [check.status for check in results.checks.values()]
    if len(statuses) > 1 and set(statuses) == {"pass"}:
        return locale.text("verdict.all_pass", total=len(statuses))
    counts = []
    for status in ("pass", "fail", "warn", "not_checked", "waived"):
        if count := statuses.count(status):
            counts.append(locale.text(f"verdict.{status}_{'one' if count == 1 else 'many'}", count=count))
    return locale.text("verdict.counts", total=len(statuses), counts=locale.listing(counts))


def pump_description(results: Results, index: int, wording: Wording) -> str:
    """Describe the pump of one entry by its model, stages, impeller and speed, as far as they are known."""
    text = wording.locale.text
    pump = results.pumps[index]
    parts = [_pump_model(results, index, wording)]
    if results.spec.pumps[index].submersible:
        parts.append(text("summary.sewage_submersible" if results.spec.is_sewage else "summary.submersible"))
    if pump.stages > 1:
        parts.append(text("summary.stages", stages=pump.stages))
    if pump.impeller:
        parts.append(text("summary.impeller", impeller=pump.impeller))
    if pump.speed:
        parts.append(wording.locale.quantity(pump.speed, "speed"))
    return ", ".join(parts)


def pump_units(results: Results, index: int, wording: Wording) -> str:
    """Say how many pumps of one entry are on duty and on standby, and how the station's pumps are arranged."""
    text = wording.locale.text
    entry = results.spec.pumps[index]
    key = "summary.with_standby" if entry.standby else "summary.on_duty"
    counts = text(key, count=entry.count, standby=entry.standby)
    if not _has_several_duty_pumps(results):
        return counts
    arrangement = text(f"names.{results.spec.station.arrangement}")
    return f"{counts} ({arrangement})"


def _pump_model(results: Results, index: int, wording: Wording) -> str:
    """Return the maker and the model of a pump, or the reason why it has none."""
    unit = results.pumps[index].unit
    if unit:
        data = unit.water.maker.data
        return wording.model(data) if data and data.model else wording.locale.text("summary.by_curve")
    return wording.locale.text("summary.none_fits" if results.spec.pumps[index].catalog else "summary.not_chosen")


def _has_several_duty_pumps(results: Results) -> bool:
    return sum(entry.count for entry in results.spec.pumps) > 1


def _flow_rows(results: Results, locale: Locale) -> Iterator[Row]:
    """Yield the design point, the operating point, and the range of flows over all cases."""
    text = locale.text

    def flow_and_head(flow: float | None, head: float | None) -> str:
        return text("summary.point", flow=locale.both(flow, "flow"), head=head)

    if results.study.duty:
        yield text("summary.design_point"), flow_and_head(results.design.flow, results.design.head)
    if any(pump.unit for pump in results.pumps):
        point = results.operating_point
        value = flow_and_head(point.flow, point.head) if point else text("summary.no_point")
        yield text("summary.operating_point"), value
    envelope = results.envelope
    if envelope.min_flow != envelope.max_flow:
        yield text("summary.envelope"), text("summary.flows", low=envelope.min_flow, high=envelope.max_flow)


def _governing_end_row(results: Results, wording: Wording) -> Iterator[Row]:
    """Yield the end that sets the head, with the flow of one of its outlets. A plain main or loop has no such row."""
    text = wording.locale.text
    lane = results.study.base.busiest_lane
    if not lane or results.study.pipework.is_plain:
        return
    delivery = lane.system.delivery
    if not delivery or not delivery.governing:
        return
    end = delivery.governing
    if end.kind == "returns" and not end.name:
        return
    state = delivery.lines[end]
    key = "summary.end_with_pressure" if end.stated.outlet or end.stated.draw else "summary.end"
    figures = text(key, flow=state.delivered / (len(state.outlets) or 1), pressure=state.pressure)
    name = end.name or capitalized(wording.end(end))
    yield text("summary.governing"), f"{name}: {figures}"


def _pump_rows(results: Results, index: int, wording: Wording) -> Iterator[Row]:
    """Yield the description, the shaft power and the motor of one pump entry."""
    locale = wording.locale
    pump = results.pumps[index]
    description = capitalized(pump_description(results, index, wording))
    nothing_in_catalog_fits = results.spec.pumps[index].catalog and not pump.unit
    if not nothing_in_catalog_fits:
        description += f"; {pump_units(results, index, wording)}"
    yield capitalized(wording.pump(index)), description
    if pump.shaft_power:
        label = locale.text("summary.power_each" if _has_several_duty_pumps(results) else "summary.power")
        power = locale.both(pump.shaft_power, "power")
        yield label, locale.text("summary.power_and_efficiency", power=power, efficiency=pump.efficiency)
    yield locale.text(f"summary.motor_{results.spec.motor.driver}"), wording.rating(pump.motor.rated_power)


def _control_row(results: Results, locale: Locale) -> Iterator[Row]:
    """Yield the range of the drive's speed, or of the control valve's Kv."""
    control = results.control
    if not control:
        return
    if control.by == "speed":
        low, high = control.min_speed, control.max_speed
    else:
        low, high = control.min_kv, control.max_kv
    if low:
        key = f"summary.by_one_{control.by}" if low == high else f"summary.by_{control.by}"
        yield locale.text("summary.control"), locale.text(key, low=low, high=high)
    elif control.opens_fully:
        yield locale.text("summary.control"), locale.text("summary.valve_open", low=low, high=high)


def _npsh_row(results: Results, locale: Locale) -> Iterator[Row]:
    """Yield the NPSH margin or, if the pump's NPSH is unknown, the most that a pump may require."""
    npsh = results.npsh
    if npsh.margin is not None:
        value = locale.text("summary.npsh_margin", available=npsh.available, required=npsh.required, margin=npsh.margin)
        if npsh.worst_margin is not None and npsh.worst_margin < npsh.margin - _VISIBLE_MARGIN_DIFFERENCE:
            value += locale.text("summary.worst_margin", margin=npsh.worst_margin)
        yield "NPSH", value
    elif npsh.available is not None:
        key = "summary.npsh_available" if (npsh.max_required or 0) > 0 else "summary.npsh_none"
        yield "NPSH", locale.text(key, available=npsh.available, most=npsh.max_required)


def _unread_rows(results: Results, wording: Wording, for_author: bool) -> Iterator[Row]:
    """Yield the rows that name the columns and the rows passed over in a pump's curve, a catalogue or a survey."""
    text = wording.locale.text
    entries = results.spec.pumps
    tables: list[PumpData | Catalog | Survey] = [
        *(entry.curve.data for entry in entries if entry.curve and entry.curve.data),
        *(catalog for entry in entries for catalog in entry.catalog or () if catalog != "generic"),
        *(run.pipe.profile for run in results.study.pipework.pipes if run.pipe.profile),
    ]
    if unread := [table for table in tables if table.passed_over]:
        headings = "; ".join(dict.fromkeys(heading for table in unread for heading in table.passed_over))
        if for_author:
            name = "elevation" if isinstance(unread[0], Survey) else "efficiency"
            headings = text("summary.name_a_column", headings=headings, example=f"columns: {{{name}: …}}")
        yield text("summary.unread_columns"), headings
    if rows := list(dict.fromkeys(row for table in tables for row in table.unread_rows)):
        shown = [text("summary.unread_row", text=row.text, line=str(row.line)) for row in rows[:_MOST_UNREAD_ROWS]]
        if len(rows) > _MOST_UNREAD_ROWS:
            shown.append(text("summary.more_rows", count=len(rows) - _MOST_UNREAD_ROWS))
        yield text("summary.unread_rows"), "; ".join(shown)
