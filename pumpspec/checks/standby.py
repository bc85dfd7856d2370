"""Checks that a station which serves a population can lose a pump."""

from collections.abc import Iterator

from pumpspec.checks.finding import Finding, at_least
from pumpspec.stages.study import Study


def standby(study: Study) -> Iterator[Finding]:
    """Check that a station whose demand is a population has a standby pump. It warns if it has none.

    It is not checked if the spec lists no pumps.
    """
    spec = study.spec
    if not (spec.demand and spec.demand.population):
        return
    if not spec.pumps:
        yield Finding("standby", "not_checked", "no_pumps", case=study.base)
        return
    spare_pumps = sum(pump.standby for pump in spec.pumps)
    yield at_least("standby", spare_pumps, 1, "count", "warn", "none").at(study.base)
