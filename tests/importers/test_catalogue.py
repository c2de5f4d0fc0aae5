import math

import openpyxl
import pytest

from commission.axis.ratings import find_model, in_family
from commission.errors import InputError
from commission.importers.catalogue import built_in_catalogue, load_catalogue
from commission.service.designs import load_design
from tests.axes import edited, near

HEADER = "model,rated_power [kW],rated_speed [rpm],rated_current [A],inertia [kg m²]"
PLAIN = f"{HEADER}\nM1,18.5,1460,35.5,0.13\n"


def loaded(tmp_path, text, encoding="utf-8"):
    path = tmp_path / "parts.csv"
    path.write_bytes(text.encode(encoding))
    return load_catalogue(path)


def ratings(motor):
    return motor.rated_power, motor.rated_speed * 30 / math.pi, motor.rated_current, motor.inertia


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (PLAIN, "utf-8-sig"),
        (PLAIN.replace(",", "\t").replace("\n", "\r\n"), "utf-16"),
        (PLAIN.replace(",", ";").replace(".", ","), "cp1252"),
        (f"Our motors, 2024\n\n{PLAIN}\n,,,,\n", "utf-8"),
        (f'{HEADER}\nM1,"18,5",1460,"35,5","0,13"\n', "utf-8"),
        (
            "Price,Inertia (kgcm2),Model,Rated Power (W),Rated speed in 1/min,RATED CURRENT (A)\n"
            "900,1300,M1,18500,1460,35.5\n",
            "utf-8",
        ),
        (
            "model,rated_power,rated_speed,rated_current,inertia\n,kW,1/min,A,kgm2\n"
            "M1,18.5,1460,35.5,0.13\n",
            "utf-8",
        ),
        (
            "model,rated_power,rated_speed,rated_current,inertia,efficiency\n"
            "M1,18.5 kW,1460 rpm,35.5 A,0.13 kgm2,-\n",
            "utf-8",
        ),
        (PLAIN.replace("1460", '"1,460"'), "utf-8"),
        (PLAIN.replace(",", ";").replace(".", ",").replace("1460", "1.460"), "utf-8"),
    ],
    ids=range(10),
)
def test_ordinary_files(tmp_path, text, encoding):
    (motor,) = loaded(tmp_path, text, encoding).motors
    assert ratings(motor) == near((18_500, 1460, 35.5, 0.13))


def test_a_workbook_with_a_sheet_for_each_part_sizes_an_axis(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes on our stock"])
    sheets = {
        "Motors": [HEADER.split(","), ["M0", 4, 1450, 8.2, 0.02], ["M1", 18.5, 1460, 35.5, 0.13]],
        "Gears": [["model", "ratio", "efficiency [%]", "rated_torque [kNm]"], ["G", 72.4, 94, 14]],
        "Drives": [
            ["model", "family", "base_current [A]", "max_current [A]"],
            *([f"ACME-{amps}", "ACME", amps, 1.5 * amps] for amps in (60, 20, 40)),
        ],
    }
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "stock.xlsx")
    tables = {"catalogues": ["stock.xlsx"], "motor": None, "gearbox": None, "converter": None}
    named = 'motor.family = "own"\ngearbox.model = "G"\nconverter.family = "ACME"\n'
    (tmp_path / "axis.toml").write_text(edited("hoist", **tables) + named, "utf-8")
    design = load_design(tmp_path / "axis.toml")
    assert (design.parts.motor.model, design.parts.converter.model) == ("M1", "ACME-40")
    assert design.figures.torque_peak == near(131.2)


@pytest.mark.parametrize(
    ("text", "told"),
    [
        (PLAIN + "M2,abc,1460,1,1\n", r"parts.csv: row 3, column rated_power \[kW\]: \"abc\""),
        (f"{HEADER}\nM2,1,abc,1,1\n", r"row 2, column rated_speed \[rpm\]: \"abc\""),
        (PLAIN + "M2,-1,1460,1,1\n", r"row 3, column rated_power \[kW\]: .* is negative"),
        (HEADER + '\nM2,1,"1,460",1,1\n', r"row 2, column rated_speed \[rpm\]: .* is ambiguous"),
        (PLAIN + "M2,1,,1,1\n", r"row 3, column rated_speed \[rpm\]: missing"),
        (PLAIN + ",1,1460,1,1\n", "row 3, column model: missing"),
        (PLAIN + "m 1,1,1460,1,1\n", "row 3, column model: already in row 2"),
        (PLAIN + "M2,1,5,1460,1,1\n", "row 3: more cells than the header"),
        (PLAIN.replace(" [kW]", ""), "row 2, column rated_power: .* add it to the header"),
        (PLAIN.replace("inertia", "inertai"), 'row 1, column inertai .* did you mean "inertia"'),
        (HEADER, "no rows under the header"),
        ("name,speed\nM1,1460\n", "no header row was found"),
        (HEADER + "\n" * 10_002 + "M1,1,1460,1,1", "limit of 10,000 rows"),
    ],
    ids=range(13),
)
def test_a_broken_row_is_named_by_file_row_and_column(tmp_path, text, told):
    with pytest.raises(InputError, match=told):
        loaded(tmp_path, text)


def test_a_users_row_stands_before_a_built_in_one(tmp_path):
    own = loaded(tmp_path, PLAIN.replace("M1", "IEC-4P-18.5kW"))
    both = own.before(built_in_catalogue())
    assert len(both.motors) == len(built_in_catalogue().motors)
    assert find_model(both.motors, "IEC-4P-18.5kW").inertia == 0.13


def test_every_built_in_row_has_a_source_and_is_found_by_its_name():
    for name, rows in vars(built_in_catalogue()).items():
        for row in () if name == "families" else rows:
            assert row.source
            assert find_model(rows, row.model) is row


def test_the_typical_motors_span_the_range_and_agree_with_themselves():
    motors = in_family(built_in_catalogue().motors, "IEC")
    assert (motors[0].rated_power, motors[-1].rated_power) == (120, 200_000)
    for motor in motors:
        assert motor.confidence == "typical"
        drawn = math.sqrt(3) * 400 * motor.rated_current * motor.power_factor
        assert drawn * motor.efficiency == near(motor.rated_power, 0.01)


@pytest.mark.parametrize(
    ("model", "current"),
    [("6SL3224-0BE31-8AA0", 38), ("MDX61B0040-5A3-4-00", 9.5), ("evs9325-es", 13), ("ECSEA016", 8)],
)
def test_order_numbers_find_their_ratings(model, current):
    assert find_model(built_in_catalogue().converters, model).base_current == current


def test_a_part_named_by_a_number_in_a_workbook_keeps_that_name(tmp_path):
    book = openpyxl.Workbook()
    for row in (["model", "ratio"], [12.56, 12.56], [3.125, 3.125]):
        book.active.append(row)
    book.save(tmp_path / "gears.xlsx")
    gearboxes = load_catalogue(tmp_path / "gears.xlsx").gearboxes
    assert [(row.model, row.ratio) for row in gearboxes] == [("12.56", 12.56), ("3.125", 3.125)]


@pytest.mark.parametrize(
    ("row", "read_as"),
    [
        ("1.450;35,3;1.900;", ("1.450", 35.3, 1900)),
        ("G;35,3;1.900 Nm;", ("G", 35.3, 1900)),
        ("12.5;3,125;900,5;1.2", ("12.5", 3.125, 900.5)),
        ("G;3.125;900.5 Nm;12,50", ("G", 3.125, 900.5)),
    ],
)
def test_only_the_ratings_tell_the_decimal_mark(tmp_path, row, read_as):
    (gearbox,) = loaded(tmp_path, f"model;ratio;rated_torque [Nm];price\n{row}").gearboxes
    assert (gearbox.model, gearbox.ratio, gearbox.rated_torque) == read_as


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("model;ratio;rated_torque [Nm]\nG;35;1.900\n", 'row 2, .*write "1900" or "1.9000"'),
        ("model;ratio\n12.5;3,125\n", 'row 2, column ratio: "3,125" is ambiguous'),
        ('model,ratio,note\nG,12,"new\nH,13,old\n', "row 2: a quote is never closed"),
    ],
)
def test_what_could_be_misread_is_refused(tmp_path, text, told):
    with pytest.raises(InputError, match=told):
        loaded(tmp_path, text)


def test_quotes_in_a_workbook_are_text(tmp_path):
    book, names = openpyxl.Workbook(), ['"Big" G', '"G', 'G 5"']
    for row in (["model", "ratio"], *([name, 12] for name in names)):
        book.active.append(row)
    book.save(tmp_path / "gears.xlsx")
    assert [row.model for row in load_catalogue(tmp_path / "gears.xlsx").gearboxes] == names


def test_the_limit_of_rows_is_exact(tmp_path, monkeypatch):
    monkeypatch.setattr("commission.importers.catalogue_table.MOST_ROWS", 2)
    assert len(loaded(tmp_path, "model,ratio\nA,2\nB,3\n\n").gearboxes) == 2
    with pytest.raises(InputError, match="row 4: past the limit of 2 rows"):
        loaded(tmp_path, "model,ratio\nA,2\nB,3\nC,4\n")


def test_a_formula_that_was_never_worked_out_is_not_taken_for_an_empty_cell(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["model", "ratio", "rated_torque [Nm]", "efficiency"])
    book.active.append(["G1", 20, 500, "=0.97*0.97"])
    book.save(tmp_path / "gears.xlsx")
    with pytest.raises(InputError, match=r"row 2, column efficiency.*formula without a result"):
        load_catalogue(tmp_path / "gears.xlsx")


def test_a_row_that_is_commented_out_does_not_tell_the_decimal_mark(tmp_path):
    text = 'model,ratio,rated_torque [Nm]\n# old,"3,5",900\nG,3.125,900\n'
    assert loaded(tmp_path, text).gearboxes[0].ratio == 3.125


@pytest.mark.parametrize("guarded", ["'{}", '="{}"'])
def test_a_number_that_is_kept_as_text_follows_the_decimal_mark(tmp_path, guarded):
    header, ratio, torque = "model;ratio;rated_torque [Nm]", *map(guarded.format, ("35,3", "1.900"))
    (gearbox,) = loaded(tmp_path, f"{header}\nG;{ratio};{torque}\n").gearboxes
    assert (gearbox.ratio, gearbox.rated_torque) == (35.3, 1900)
    with pytest.raises(InputError, match=r'"1\.900" is ambiguous'):
        loaded(tmp_path, f"{header}\nG;35;{torque}\n")
