import csv

from pumpspec.export.bom import bom_csv
from tests.support import LINE, example


def rows(content):
    assert content.startswith(b"\xef\xbb\xbf")
    return list(csv.reader(content.decode("utf-8-sig").splitlines(), delimiter=";"))


def test_like_items_add_up_and_the_standby_pump_has_its_own():
    table = rows(bom_csv(example("lift-station.yaml")))
    quantities = {description: quantity for _, _, description, quantity, _ in table}
    assert quantities["Tubo: PVC DEFoFo DN 250 (NBR 7665)"] == "1400"
    assert quantities["Tubo: PVC DEFoFo DN 200 (NBR 7665)"] == "18"
    assert (
        quantities["Válvula de retenção, na linha de PVC DEFoFo DN 150"]
        == quantities["Motor elétrico: 40 cv (30 kW)"]
        == "3"
    )


def test_decimal_commas_and_no_formulas(solve):
    table = rows(bom_csv(solve(LINE.replace("35 m", "35.5 m").replace("exit", "{name: '=1+1; x', k: 1}"))))
    assert table[1][3] == "35,5"
    assert table[3][2].startswith("'=1+1; x")
