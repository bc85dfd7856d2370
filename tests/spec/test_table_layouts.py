"""Rows that are no points, and other layouts: each gives the clean table's numbers, or an error at its line."""

import io
import re
import zipfile

import numpy as np
import openpyxl
import pytest
from pytest import approx

import pumpspec
from pumpspec.spec.diagnostics import Invalid
from pumpspec.spec.meaning import fingerprint
from pumpspec.spec.tables.catalog import CURVE_COLUMNS, read_catalog, read_table
from pumpspec.spec.tables.formats import file_grids
from pumpspec.spec.tables.survey import read_survey
from tests.support import HOUR

HEADER = "Q (m³/h);H (m);η (%)\n"
TOP, BOTTOM = "0;60;0\n15;58;50\n", "30;52;68\n45;42;66\n"
BODY = TOP + BOTTOM
NAMED = "Ponto;" + HEADER + "1;0;60;0\n2;15;58;50\n3;30;52;68\n4;45;42;66\n"
REMARKS = "Q (m³/h);H (m);η (%);Obs\n"
LEGS = "Ponto;Distância parcial (m);Cota (m)\nP1;0;1\nP2;400;12\nP3;500;8\nP4;300;30\n"
FROM_START = "Ponto;Distância (m);Cota (m)\nP1;0;1\nP2;400;12\nP3;900;8\nP4;1200;30\n"
# Its distances are 850 m if they are from the start, and 1350 m if they are the lengths of stretches.
RISING = "Trecho;Comprimento (m);Cota (m)\nA;0;10\nB;200;14\nC;300;20\nD;850;30\n"
CHAINAGES = "0+000;1\n0+400;12\n0+900;8\n1+200;30\n"
IMPELLERS = "0;60;50\n15;58;48\n30;52;41\n45;42;\n"
LEAFLET = ";;Altura (mca)\nModelo;Potência (cv);10;14;18\n;;Vazão (m³/h)\nA;1;5,2;4,1;-\nB;2;9;8;7\n"
# The system passes through the curve's third point.
SYSTEM = "pumpspec: 1\nsystem: {static_head: 42 m, loss: 10 m, at_flow: 30 m3/h}\n"


def workbook(text, merged=(), edit=lambda part: part):
    """Return a table as an .xlsx, with its numbers as numbers."""
    book = openpyxl.Workbook()
    for line in text.splitlines():
        cells = line.split(";")
        book.active.append([float(c.replace(",", ".")) if re.fullmatch(r"\d+(,\d+)?", c) else c or None for c in cells])
    for span in merged:
        book.active.merge_cells(span)
    saved, edited = io.BytesIO(), io.BytesIO()
    book.save(saved)
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(edited, "w") as target:
        for name in source.namelist():
            target.writestr(name, edit(source.read(name)))
    return edited.getvalue()


def grids(content):
    return file_grids(content if isinstance(content, bytes) else content.encode(), "t")


def pumps(content, columns=()):
    table = read_table(grids(content), CURVE_COLUMNS, None, columns)
    return [table.pump(index) for index in range(len(table.curves))]


def assert_is_clean_curve(pump):
    assert np.multiply(pump.head.flows, HOUR) == approx([0, 15, 30, 45])
    assert pump.head.values == approx([60, 58, 52, 42])
    assert pump.efficiency.values == approx([0, 0.5, 0.68, 0.66])


def assert_refused(read, line, says):
    with pytest.raises(Invalid) as caught:
        read()
    problem = caught.value.problems[0]
    assert (says in problem.message, problem.place.line) == (True, line), problem


@pytest.mark.parametrize(
    ("table", "unread_lines"),
    [
        *(
            (NAMED + f"{label};28;50;\n", [6])
            for label in (
                *(
                    "Ponto de operação",
                    "PONTO DE TRABALHO",
                    "Pto. de projeto",
                    "Projeto",
                    "Duty point",
                    "Design point:",
                ),
                *("Operating point (winter)", "BEP", "Média", "Average", "Total", "Soma", "Σ", "Ponto nominal"),
            )
        ),
        (NAMED + "Ponto de projeto;50;40;\nFonte: catálogo, 2023\n", [6]),
        (NAMED + "Mínimo;0;42;0\nMáximo;45;60;68\nMédia;22,5;53;46\n", [6, 7, 8]),
        (NAMED.replace("1;0;60", "Duty;28;50;\n1;0;60"), [2]),
        (NAMED.replace("3;30", "Subtotal;15;118;50\n3;30"), [4]),
        (NAMED.replace("3;30", "BEP;30").replace("4;45", "Vazão máxima;45"), []),
        (NAMED.replace("3;30", "Ponto de operação;30"), []),
        (REMARKS + BODY + "28;50;;ponto de operação\n", [6]),
        (REMARKS + "0;60;0;Baixa\n15;58;50;Média\n30;52;68;Média\n45;42;66;Alta\n", []),
        (HEADER + BODY + "28;50;;<- ponto de trabalho\n", [6]),
        (HEADER + BODY + "28;50;Duty point\n", [6]),
        (HEADER + BODY + "Ponto de operação;28;50\n", [6]),
        (HEADER + BODY + "\nPonto de operação\n28;50\n", [8]),
        (HEADER + BODY + "\nDuty point\n" + HEADER + "28;50\n", [9]),
        (HEADER + "0;60;0\n15;58;50;;Total;3\n30;52;68\n45;42;66;;Ponto de operação;28\n", []),
        (NAMED + "Ponto de operação;28;50\nPonto de operação;20;45\n", [6, 7]),
        (HEADER + TOP + HEADER + BOTTOM, []),
        ("Bomba 7\nQ;H;η\nm³/h;m;%\n" + TOP + "Página 1 de 2\nBomba 7\nQ;H;η\nm³/h;m;%\n" + BOTTOM, []),
        (HEADER + TOP + "Faixa recomendada\n" + BOTTOM, [4]),
        (HEADER + "Ensaio com água fria\n" + BODY, [2]),
    ],
)
def test_only_a_curves_points_are_read_and_the_other_rows_are_named(table, unread_lines):
    for content in (table, workbook(table)):
        (pump,) = pumps(content)
        assert_is_clean_curve(pump)
        assert [row.line for row in pump.unread_rows] == unread_lines


@pytest.mark.parametrize(
    ("rows", "line"),
    [
        (BODY + "28;53;67\n", 6),
        ("45;42;66\n30;52;68\n15;58;50\n0;60;0\n28;53;67\n", 6),
        (BODY, None),
        (BODY + "30;52;68\n", None),
        (BOTTOM + TOP + "28;53;67\n", None),
    ],
)
def test_a_last_row_that_alone_is_out_of_order_is_a_point_in_doubt(rows, line):
    (pump,) = pumps(HEADER + rows)
    assert (pump.stray_line, len(pump.head.flows)) == (line, len(set(rows.split())))


def test_a_point_in_doubt_is_warned_of_at_its_line(write, solve, cli):
    write(HEADER + BODY + "28;53;67\n", "c.csv")
    spec = SYSTEM + "pumps: [{curve: {file: c.csv}}]"
    check = solve(spec).checks["plausibility"]
    assert (check.status, check.finding.reason) == ("warn", "stray_row")
    output = " ".join(cli("check", write(spec), "--language", "en").output.split())
    assert "on line 6" in output and "may be the design point" in output


def test_a_design_point_is_the_curve_where_there_is_no_other():
    assert pumps("Ponto;Q (m³/h);H (m)\nPonto de projeto;30;52\n")[0].head.values == (52,)
    three = "Ponto;Q (m³/h);H (m)\nShut-off;0;60\nDesign;30;52\nMax;45;42\n"
    assert pumps(three)[0].head.values == (60, 52, 42)


def test_each_curve_of_a_catalogue_loses_its_own_design_point():
    text = (
        "Fabricante;Modelo;Motor (cv);Q (m³/h);H (m);Obs\nTotal;A;1;0;30;\n;;;5;25;\n;;;9;15;\n;;;6;20;Duty point\n"
        "Total;Max 2;2;0;40;\n;;;5;35;\n;;;9;25;\n;Média;;4,7;33;\n"
    )
    assert [(pump.model, pump.head.values) for pump in pumps(text)] == [("A", (30, 25, 15)), ("Max 2", (40, 35, 25))]


@pytest.mark.parametrize(
    ("table", "line", "says"),
    [
        (NAMED.replace("3;30", "Ponto de projeto;28;48;\n3;30"), 4, "off their line"),
        (HEADER + BODY + "22,5;53;46\n", 6, "averages"),
        (NAMED + "PO;28;48\n", 6, "may be a design point"),
        (HEADER + BODY + "\n28;48\n", 7, "may be a design point"),
        (HEADER + BODY + "Rotor menor\n5;50;20\n20;45;50\n", 7, "another curve"),
        (HEADER + BODY + HEADER + "28;50\n", 7, "another curve"),
        (HEADER + TOP + "Q (L/s);H (m);η (%)\n" + BOTTOM, 4, "expected a number"),
        (HEADER + TOP + "valores em L/s\n" + BOTTOM, 4, "expected a number"),
        (NAMED.replace("30;52;68", "ilegível;ilegível;"), 4, "expected a number"),
        ("Q (m³/h);0;15;30\nH (m);60;5B;52\n", 2, "5B"),
        ("Q (m³/h),0,15,30\nH (m),60,57,5,52\n", 2, "decimal comma"),
        ("Q (m³/h);H 150 mm (m);H 140 mm (m);η (%)\n0;60;50;0\n15;58;48;50\n", 1, "which impeller"),
    ],
)
def test_a_doubtful_row_of_a_curve_is_refused(table, line, says):
    assert_refused(lambda: pumps(table), line, says)


def strict(part):
    part = re.sub(
        rb"http://schemas.openxmlformats.org/(\w+ml|officeDocument)/2006/", rb"http://purl.oclc.org/ooxml/\1/", part
    )
    return part.replace(b"<workbook ", b'<workbook conformance="strict" ')


@pytest.mark.parametrize(
    "table",
    [
        "Q (m³/h);0;15;30;45\nH (m);60;58;52;42\nη (%);0;50;68;66\n",
        "Bomba 7\nRotação;3500\n;Ponto;;1;2;3;4;Duty\n;Altura;m;60;58;52;42;50\n;Vazão;m³/h;0;15;30;45;28\n"
        ";Rendimento;%;0;50;68;66\nFonte: catálogo\n",
        "Q (m³/h);H (m);Hydraulic efficiency (%)\n" + BODY,
        "Q (m³/h);H (m);Rendimento hidráulico (%);Rendimento (%);Rendimento global (%)\n" + BODY,
        "Q (m³/h);H (m);η (%);Hydraulic efficiency (%)\n" + BODY.replace("\n", ";90\n"),
        "Q (m³/h);H (m);η (%);NPSH;Eta2 (%);P2 [kVA]\n" + BODY.replace("\n", ";-;;\n"),
        "Q (m³/h);;H (m);;;η (%)\n0;;60;;;0\n15;;58;;;50\n30;;52;;;68\n45;;42;;;66\n",
        "Vazão;Altura;Rendimento\n(m³/h);manométrica (m);da bomba (%)\n" + BODY,
        "Vazão;Altura;Rendimento\n;manométrica;\nm³/h;m;%\n" + BODY,
        "Q (m³/h);Dados de ensaio;\n;H (m);η (%)\n" + BODY,
        "Q (m³/h);Bomba;;Sistema\nQ (m³/h);H (m);η (%);H (m)\n" + BODY.replace("\n", ";45\n"),
        "Curva;Bomba 7\n" + HEADER + BODY,
        "Vazão (m³/h);;;Rotação (rpm)\n;H (m);η (%);\n" + BODY.replace("\n", ";3500\n"),
        "Q (m³/h);H (m);η (%);150 mm (m)\n" + BODY.replace("\n", ";7\n"),
        workbook(
            "Q (m³/h);H (m);Rendimento (%);\n;;Bomba;Motor\n" + BODY.replace("\n", ";90\n"), ["A1:A2", "B1:B2", "C1:D1"]
        ),
        workbook("Vazão_x000D_(m³/h);Altura_x000D__x000A_(m);η (%)\n" + BODY),
        workbook(HEADER + BODY, edit=strict),
    ],
    ids=lambda table: "xlsx" if isinstance(table, bytes) else None,
)
def test_other_layouts_of_a_curve(table):
    (pump,) = pumps(table)
    assert_is_clean_curve(pump)


@pytest.mark.parametrize(
    "table",
    [
        "Q (m³/h);H 150 mm (m);H 140 mm (m)\n" + IMPELLERS,
        "Vazão (m³/h);Altura Ø150 (m);Altura (m) - rotor 140\n" + IMPELLERS,
        "Q (m³/h);Ø 150 mm (m);Ø 140 mm (m)\n" + IMPELLERS,
        "Q (m³/h);H (m);\n;150 mm;140 mm\n" + IMPELLERS,
        "Q (m³/h);H 150 mm (m);H 140 mm (m);H 130 mm (m)\n" + IMPELLERS,
        "Modelo;Q (m³/h);H (m);;\n;;150 mm;140 mm;130 mm\n" + "".join(f"A;{row}\n" for row in IMPELLERS.split()),
        "Q;H (m);\nm³/h;Ø150;Ø140\n" + IMPELLERS,
        "Q;H (150 mm);H (140 mm)\nm³/h;m;m\n" + IMPELLERS,
        "Rotor 150 mm;;Rotor 140 mm;\nQ (m³/h);H (m);Q (m³/h);H (m)\n0;60;0;50\n15;58;15;48\n30;52;30;41\n45;42;;\n",
        "Q (m³/h);0;15;30;45\nH 150 mm (m);60;58;52;42\nH 140 mm (m);50;48;41\n",
    ],
)
def test_a_column_for_each_impeller(table):
    assert [(pump.impeller, pump.head.values) for pump in pumps(table)] == [
        (approx(0.15), (60, 58, 52, 42)),
        (approx(0.14), (50, 48, 41)),
    ]


def test_the_pumps_impeller_picks_its_column(write, solve, refusal):
    write("Q (m³/h);H 160 mm (m);H 150 mm (m);η 150 mm (%)\n0;70;60;0\n15;68;58;50\n30;62;52;68\n45;52;42;66", "X1.csv")
    for entry in ("curve: {file: X1.csv}", "catalog: X1.csv, model: X1"):
        pump = solve(SYSTEM + f"pumps: [{{{entry}, impeller: 150 mm}}]").pumps[0]
        assert (pump.flow * HOUR, pump.efficiency) == approx((30, 0.68), rel=1e-4)
    for entry in ("", ", impeller: 155 mm"):
        assert "several impellers: 150 mm, 160 mm" in refusal(SYSTEM + f"pumps: [{{curve: {{file: X1.csv}}{entry}}}]")


@pytest.mark.parametrize(
    ("table", "unread_lines"),
    [
        *(
            (LEGS + f"{label};1200;29\n", [6])
            for label in ("Total", "TOTAL GERAL", "Soma", "Extensão total (m)", "Total da adutora", "Grand total", "Σ")
        ),
        (LEGS + "Total;1200;29\nMédia;400;12,75\nMáximo;500;30\nObs.: sem escala\n", [6, 7, 8]),
        (LEGS + "Ponto de projeto;1200;32\n", [6]),
        (LEGS + ";1200;\n", [6]),
        (LEGS + "Total;1200;29\nTotal;1200;51\n", [6, 7]),
        (LEGS.replace("P4", "Subtotal;900;7\nP4") + "Subtotal 2;300;22\nTotal;1200;29\n", [5, 7, 8]),
        (LEGS.replace("P2", "Estação total").replace("P3", "Média tensão").replace("P4", "Cota máxima"), []),
        *(
            (FROM_START + f"{total};\n", [6])
            for total in ("Total;1200", "Total;1205", "Total;1,2 km", "Total (km);1,2", "Desnível total;29")
        ),
        *(
            ("Trecho;Distância parcial (m);Cota (m)\n{};0;1\n{};400;12\n{};500;8\n{};300;30\n".format(*names), [])
            for names in ("ABCD", "1234", ("0-1", "1-2", "2-3", "3-4"))
        ),
        ("Trecho;Station;Cota\nA;0+000;1\nB;0+400;12\nC;0+900;8\nD;1+200;30\n", []),
        (FROM_START + "Total;1200;29\nMínimo;0;1\n", [6, 7]),
        (FROM_START.replace("P3", "Ponto;Distância (m);Cota (m)\nP3"), []),
        ("Distância (m);Cota (m)\nTrecho 1\n0;1\n400;12\nTravessia do rio\n900;8\n1200;30\nTotal;51\n", [2, 5]),
        ("Ponto;Estaca;Cota\nA;0;1\nB;20;12\nC;45;8\nD;60;30\nTotal;1200;29\n", [6]),
        *(
            (f"{heading};Cota (m)\n{CHAINAGES}", [])
            for heading in ("km", "km+m", "Station", "Sta.", "Chainage", "Distância (m)", "Estaca (km+m)", "Estaca")
        ),
        ("km;m;Cota\n" + CHAINAGES.replace("+", ";"), []),
        ("km;;;Cota\n" + CHAINAGES.replace("+", ";+;"), []),
        ("Distância (m);Cota;Obs\n0;1\n400;12\n900;8\n1200;30;Projeto\n", []),
        ("Station (m);Elevation (m)\n0;1\n400;12\n900;8\n1200;30\n", []),
        ("Station;Elevation (m)\n0;1\nkm 0+400,00;12\n0 + 900.0;8\n1+200;30\n", []),
        (FROM_START.replace("Ponto", "Station").replace("P", ""), []),
        ("Distância (m);" + LEGS.replace("\nP", "\n;P"), []),
        (LEGS.replace("Distância parcial (m);Cota (m)", "Distância;Cota\n;parcial (m);(m)"), []),
        (LEGS.replace("Ponto;", "Ponto;Levantamento;\n;"), []),
    ],
)
def test_only_a_surveys_points_are_read_and_the_other_rows_are_named(table, unread_lines):
    for content in (table, workbook(table)):
        survey = read_survey(grids(content))
        assert (survey.distances, survey.elevations) == ((0, 400, 900, 1200), (1, 12, 8, 30))
        assert [row.line for row in survey.unread_rows] == unread_lines


def test_a_point_that_only_resembles_a_summary_is_kept():
    assert read_survey(grids(LEGS + "P5;1200;30\n")).distances[-1] == 2400
    assert read_survey(grids("Distância parcial (m);Cota\n0;1\n20;12\n20;8\n40;6\n")).distances[-1] == 80
    slopes = "Distância parcial (m);Cota;Declividade\n0;1;Baixa\n100;3;Alta\n50;2;Baixa\n100;3;Média\n"
    assert read_survey(grids(slopes)).distances[-1] == 250


def test_a_total_of_stretches_is_told_the_heading_that_reads_them():
    with pytest.raises(Invalid) as caught:
        read_survey(grids(RISING + "Total;1350;\n"))
    assert "`Distância parcial (m)`" in caught.value.problems[0].help
    mended = RISING.replace("Comprimento", "Distância parcial") + "Total;1350;\n"
    assert read_survey(grids(mended)).distances == (0, 200, 500, 1350)


def test_stations_of_a_hundred_feet():
    survey = read_survey(grids("Station,Elevation (ft)\n10+00,100\n22+50,110\n"))
    assert survey.distances == approx((0, 1250 * 0.3048))


@pytest.mark.parametrize(
    ("table", "line", "says"),
    [
        (LEGS + ";1200;29\n", 6, "may be their total"),
        (LEGS + "Extensão;1200;30\n", 6, "may be their total"),
        (LEGS.replace("P4", ";900;7\nP4"), 5, "may be their total"),
        (LEGS + "Total;1500;29\n", 6, "come to 1200 m"),
        (FROM_START + "Total;1500;35\n", 6, "come to 1200 m"),
        *(
            (RISING + f"Total;{total}\n", 6, "the sum of this column")
            for total in ("1350;", "1350;74", "1.350", "1,35 km")
        ),
        (RISING.replace("A;", "Total;1350;\nA;"), 2, "the sum of this column"),
        (RISING + "Total;1000;\n", 6, "come to 850 m"),
        (LEGS + "Total;1500;\n", 6, "come to 1200 m"),
        ("Trecho;Cota\n0;1\n400;2\n", 1, "no unit"),
        ("Station;Cota\n0+00;1\n12+10;2\n", 2, "in doubt"),
        ("Station;Cota\n0+000;1\n400;2\n1+200;3\n", 3, "no plus"),
        ("Station;Cota\n0;1\n400;2\n", 1, "no unit"),
    ],
)
def test_a_doubtful_row_of_a_survey_is_refused(table, line, says):
    assert_refused(lambda: read_survey(grids(table)), line, says)


@pytest.mark.parametrize(
    "text",
    [
        LEAFLET.replace(";-", ";x"),
        LEAFLET.replace("Modelo", "MODELO BOMBA"),
        LEAFLET.replace("Modelo", "Modelo comercial"),
        "Modelos residenciais\n" + LEAFLET,
        LEAFLET.replace(";;Vazão", "* Válido para água a 25 °C\n;;Vazão"),
        "Modelo;Potência (cv);Altura (mca)\nValores para água limpa\nVer nota 2\n;;10;14;18\nSujeito a alteração\n"
        ";;Vazão (m³/h)\nLinha leve\nA;1;5,2;4,1\nB;2;9;8;7\n",
        ";;;Altura (mca)\nModelo;Potência (cv);;10;;14;;18\n;;;Vazão (m³/h)\nA;1;;5,2;;4,1\nB;2;;9;;8;;7\n",
        LEAFLET.replace("B;", "Página 2\n" + LEAFLET.partition("A;")[0] + "B;").replace("Modelo", "Modelo comercial"),
        LEAFLET + "Média;1,5;7,1;6;7\n",
    ],
)
def test_other_layouts_of_a_leaflet(text):
    assert [(pump.model, pump.head.values) for pump in pumps(text)] == [("A", (14, 10)), ("B", (18, 14, 10))]


def test_a_leaflets_row_answers_to_both_its_names(write, solve):
    write(
        "MODELO BOMBA;;POTÊNCIA;;Q m3/h;0;15;30;45\nMonofásica;Trifásica;kW;HP;l/min;0;250;500;750\n"
        "Am 1;A 1;7.5;10;H (m);60;58;52;42\n---;A 2;11;15;;70;68;62;x\n",
        "c.csv",
    )
    for model, head in (("Am 1", 60), ("A 1", 60), ("A 2", 70)):
        results = solve(SYSTEM.replace("42 m", f"{head - 18} m") + f"pumps: [{{catalog: c.csv, model: {model}}}]")
        assert (results.pumps[0].model, results.pumps[0].flow * HOUR) == (model, approx(30, rel=1e-4))


def test_columns_names_a_column_of_any_table(write, solve):
    assert_is_clean_curve(pumps("Débit (m³/h);Hauteur;η (%)\n" + BODY, (("flow", "débit"), ("head", "Hauteur (m)")))[0])
    (pump,) = pumps("Q (m³/h);H (m);Eta2 (%);η (%)\n" + BODY.replace("\n", ";40\n"), (("efficiency", "Eta2"),))
    assert_is_clean_curve(pump)
    assert pump.passed_over == ("η (%)",)
    leaflet = LEAFLET.replace("Modelo", "Referência").replace("Potência", "Acionador").encode()
    catalog = read_catalog(leaflet, "t", (("model", "Referência"), ("power", "Acionador")))
    assert [(curve["model"], round(curve["rated_power"])) for curve in catalog.curves] == [("A", 735), ("B", 1471)]
    table = "Estaca;Tramo (m);Cota;Rasante (m)\n0;0;9;1\n1;400;9;12\n"
    survey = read_survey(grids(table), None, None, (("leg", "Tramo"), ("elevation", "Rasante")))
    assert (survey.distances, survey.elevations) == ((0, 400), (1, 12))

    write("Ref;Motor (cv);Q (m³/h);H (m);Eta2 (%)\n" + "".join(f"A;15;{row}\n" for row in BODY.split()), "c.csv")
    entry = "pumps: [{catalog: [c.csv, generic], model: A, columns: {model: Ref, efficiency: Eta2}}]"
    assert solve(SYSTEM + entry).pumps[0].efficiency == approx(0.68, rel=1e-4)


def test_columns_changes_no_fingerprint(write):
    write(HEADER + BODY, "a.csv")
    write(HEADER.replace("η", "Eta2") + BODY, "b.csv")
    curves = ("file: a.csv", "file: b.csv, columns: {efficiency: Eta2}")
    assert len({fingerprint(pumpspec.load(write(SYSTEM + f"pumps: [{{curve: {{{each}}}}}]"))) for each in curves}) == 1


@pytest.mark.parametrize(
    ("entry", "says"),
    [
        ("curve: {file: c.csv}", "`columns: {efficiency: Eta2}`"),
        ("curve: {file: c.csv, columns: {efficiency: Eta2, npsh: Saughöhe}}", "no heading of the table"),
        ("curve: {file: c.csv, columns: {eficiency: Eta2}}", "did you mean `efficiency`"),
        ("curve: {file: c.csv, columns: {efficiency: Eta2, power: Eta2}}", "named twice"),
        ("curve: {file: c.csv, columns: Eta2}", "expected a heading"),
        ("efficiency: 60 %, columns: {efficiency: Eta2}", "put it under `curve`"),
    ],
)
def test_a_wrong_columns_is_refused(write, refusal, entry, says):
    write(HEADER.replace("η", "Eta2") + BODY, "c.csv")
    assert says in refusal(SYSTEM + f"pumps: [{{{entry}}}]")


def test_check_names_what_was_not_read_and_offers_columns(write, cli):
    write(NAMED + "Ponto de operação;28;50;\n", "c.csv")
    spec = write(SYSTEM + "pumps: [{curve: {file: c.csv}}]")
    output = " ".join(cli("check", spec, "--language", "en").output.split())
    assert "“Ponto de operação”, line 6" in output and "`columns: {efficiency: …}`" in output
    assert "c.csv:6: row passed over" in cli("catalog", "check", "c.csv", "--language", "en").output
