"""Files as people save them.

Each file in messy/ stands for a kind, so each test also tries others of that kind.
"""

import warnings
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

import hieranalysis as ha
from tests.support import ROOT

MESSY = ROOT / "tests" / "messy"
CLEAN = pd.read_csv(MESSY / "clean.csv")
TRUTH = {"Temp": 6, "Catalyst": -4, "Temp:Catalyst": 3}
SCATTERED = [1, 2, 2, 1, 1, 1, 2, 1, 2, 2, 1, 2, 1, 2, 1, 2]  # follows no effect

pytestmark = pytest.mark.filterwarnings("error::hieranalysis.ExperimentWarning")


@pytest.fixture
def read(tmp_path):
    """Save a table, some text or some bytes, and read it as an experiment."""

    def save_and_read(content, **options):
        content = (
            content.to_csv(index=False)
            if isinstance(content, pd.DataFrame)
            else content
        )
        (tmp_path / "runs.csv").write_bytes(
            content.encode() if isinstance(content, str) else content
        )
        return ha.read_experiment(tmp_path / "runs.csv", **options)

    return save_and_read


def with_cell(column, line, value, table=CLEAN):
    changed = table.astype(object)
    changed.loc[line - 2, column] = value
    return changed


def assert_same_as_clean(exp):
    assert [factor.name for factor in exp.factors] == [
        "Temp",
        "Time",
        "Catalyst",
        "Stir",
    ] and exp.response == "Yield"
    assert ha.higarrote(exp).coef.to_dict() == pytest.approx(
        ha.higarrote(ha.Experiment(CLEAN, "Yield")).coef.to_dict(), abs=1e-5
    )


def assert_true_effects_lead(exp):
    assert ha.higarrote(exp).coef.head(3).to_dict() == pytest.approx(TRUTH, abs=0.3)


def test_clean():
    assert_true_effects_lead(ha.read_experiment(MESSY / "clean.csv"))


@pytest.mark.parametrize(
    "path", sorted(MESSY.glob("same_*")), ids=lambda path: path.name
)
def test_same_files(path):
    assert_same_as_clean(ha.read_experiment(path))


@pytest.mark.parametrize(
    ("name", "values"),
    [
        *[
            (name, range(16, 0, -1))
            for name in [
                "StdOrder",
                "RunOrder",
                "Run",
                "Std",
                "run.order",
                "Run No.",
                "ID",
                "Unnamed: 0",
            ]
        ],
        ("run.no.std.rp", np.arange(1, 17) + 0.1),
        ("Run", [1, 2, 3, 4] * 4),
        ("PtType", [1] * 15 + [-1]),
        (
            "Pattern",
            [f"{i:04b}".replace("0", "-").replace("1", "+") for i in range(16)],
        ),
        ("Made on", [f"2024-03-0{day}" for day in SCATTERED]),
        ("When", [f"3/{day}/2024 10:15" for day in range(1, 17)]),
        ("Comments", ["ok" if day == 1 else "foamed, a little" for day in SCATTERED]),
        ("Observed", ["leak"] + [""] * 15),
        ("RESI1", np.linspace(-1, 1, 16)),
    ],
)
@pytest.mark.parametrize("place", [0, 5])
def test_bookkeeping_is_set_aside_and_listed(read, name, values, place):
    table = CLEAN.copy()
    table.insert(place, name, list(values))
    exp = read(table)
    assert_same_as_clean(exp)
    assert f"{name}: set aside" in ha.higarrote(exp).summary()


@pytest.mark.parametrize("name", ["Pattern", "Order", "Std", "Sample"])
def test_a_factor_may_have_a_bookkeeping_name(read, name):
    assert len(read(CLEAN.rename(columns={"Stir": name})).factors) == 4


@pytest.mark.parametrize("name", ["Block", "Blocks", "BLOCK"])
def test_block_columns(read, name):
    day = [1, 2, 2, 1, 2, 1, 1, 2, 2, 1, 1, 2, 1, 2, 2, 1]
    table = CLEAN.assign(**{name: day, "Yield": CLEAN.Yield + 30 * np.array(day)})
    assert read(table).block.name == name
    assert_true_effects_lead(read(table))
    with pytest.warns(ha.ExperimentWarning, match=f"'{name}' is set aside, but"):
        unblocked = read(table, block=False)
    assert unblocked.block is None and len(unblocked.factors) == 4
    assert read(table, factors=["Temp", name]).block is None


def test_options_overrule_every_guess(read):
    table = CLEAN.assign(RunOrder=range(16), Purity=np.linspace(90, 99, 16))
    exp = read(
        table,
        response="yield",
        factors=["temp", "runorder", "PURITY"],
        qualitative="temp",
        block="stir",
    )
    assert [(f.name, f.qualitative) for f in exp.factors] == [
        ("Temp", True),
        ("RunOrder", False),
        ("Purity", False),
    ]
    assert exp.block.name == "Stir" and exp.roles["Time"] == "not used"
    with pytest.warns(ha.ExperimentWarning, match="replicates|differ throughout"):
        assert read(table, response=["Yield", "Purity"]).n_runs == 32
    assert list(read(CLEAN, response=np.arange(16), factors="Temp,Time").y) == list(
        range(16)
    )


@pytest.mark.parametrize("gap", ["", "NA", "*", ".", "n/a", "#N/A", "NaN", "-", " "])
def test_lost_runs(read, gap):
    with pytest.warns(ha.ExperimentWarning, match="missing in line 11"):
        exp, given = (
            read(with_cell("Yield", 11, gap)),
            ha.read_experiment(MESSY / "lost_run.csv"),
        )
    assert exp.n_runs == 15 and np.array_equal(exp.y, given.y)
    assert_true_effects_lead(exp)


@pytest.mark.parametrize(
    ("column", "value"),
    [
        ("Yield", "5l.2"),
        ("Yield", "<0.1"),
        ("Yield", "47.3 g"),
        ("Yield", "#DIV/0!"),
        ("Temp", "16O"),
        ("Time", "3..0"),
    ],
)
def test_bad_numbers(read, column, value):
    with pytest.raises(ha.ExperimentError) as error:
        read(with_cell(column, 8, value))
    assert all(
        part in str(error.value) for part in [repr(column), "line 8", repr(value)]
    )


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("bad_response", "'Yield', line 8: '5l.2'"),
        ("stray_level", "line 7: 'high.' is a likely slip for 'high'"),
    ],
)
def test_the_faulty_files(name, cause):
    with pytest.raises(ha.ExperimentError, match=cause):
        ha.read_experiment(MESSY / f"{name}.csv")


@pytest.mark.parametrize("value", ["high.", "high,", "hi gh", "hgih", "highh"])
def test_stray_levels(read, value):
    with pytest.raises(
        (ha.ExperimentError, ha.ExperimentWarning),
        match="line 7: .* is a likely slip for 'high'",
    ):
        read(with_cell("Catalyst", 7, value))


@pytest.mark.parametrize(
    ("column", "gap"),
    [("Temp", ""), ("Temp", "NA"), ("Catalyst", "NA"), ("Catalyst", "*")],
)
def test_missing_settings(read, column, gap):
    with pytest.raises(
        ha.ExperimentError, match=f"'{column}' has a missing setting in line 5"
    ):
        read(with_cell(column, 5, gap))


@pytest.mark.parametrize(
    ("low", "high"),
    [
        ("-", "+"),
        ("−", "+"),
        ("No", "YES"),
        ("off", "On"),
        ("L", "H"),
        ("None", "Pd"),
        ("NA", "SA"),
        ("FALSE", "TRUE"),
    ],
)
def test_level_spellings(read, low, high):
    assert_same_as_clean(read(CLEAN.replace({"low": low, "high": high})))


def test_constant_columns(read):
    with pytest.warns(ha.ExperimentWarning, match="never varies"):
        for exp in (
            ha.read_experiment(MESSY / "constant_column.csv"),
            read(CLEAN.assign(Operator=7)[["Operator", *CLEAN]]),
        ):
            assert_same_as_clean(exp)
            assert "'Operator' never varies" in ha.higarrote(exp).summary()


@pytest.mark.parametrize(
    "values",
    [np.linspace(90, 99, 16), [3, 4, 4, 4, 4, 4, 5, 5, 5, 5, 5, 5, 6, 6, 7, 9]],
)
def test_a_second_response_is_not_a_factor(read, values):
    with pytest.warns(ha.ExperimentWarning, match="'Purity' .* like a second response"):
        assert_same_as_clean(read(CLEAN.assign(Purity=values)[["Purity", *CLEAN]]))


def test_a_response_that_stands_first(read):
    with pytest.warns(ha.ExperimentWarning, match="Took 'Yield' as the response"):
        assert_same_as_clean(read(CLEAN[["Yield", *CLEAN.columns[:-1]]]))


def test_duplicates_are_named(read):
    with pytest.raises(
        ha.ExperimentError, match="'Temp' appears 2 times in the header on line 1"
    ):
        read(CLEAN.rename(columns={"Time": "Temp"}))
    with pytest.warns(ha.ExperimentWarning, match="'Kelvin', 'Temp' are identical"):
        read(CLEAN.assign(Kelvin=CLEAN.Temp + 273)[["Kelvin", *CLEAN]])


@pytest.mark.parametrize("shift", [0, 5.5, 11])
def test_centre_points(read, shift):
    table = pd.read_csv(MESSY / "centre_points.csv")
    table.loc[16:, "Yield"] += shift
    exp = read(table.assign(CenterPt=[1] * 16 + [0] * 4))
    fit, centre = ha.higarrote(exp), table.Yield[16:]
    assert_true_effects_lead(exp)
    assert not any("^" in name for name in fit.candidates.names)
    assert fit.curvature.estimate == pytest.approx(
        centre.mean() - table.Yield[:16].mean()
    )
    assert (fit.curvature.p_value < 0.05) == (
        shift != 5.5
    ) and "no one factor" in " ".join(fit.summary().split())
    assert f"{centre.std():.4g} on 3 degrees" in fit.summary()
    assert fit.predict(table[16:]).to_numpy() == pytest.approx(centre.mean())
    with pytest.warns(ha.ExperimentWarning, match="CenterPt is 0 in line 2,"):
        read(table.assign(CenterPt=[0] + [1] * 15 + [0] * 4))


def test_uneven_replicates():
    exp, table = (
        ha.read_experiment(MESSY / "uneven_replicates.csv"),
        pd.read_csv(MESSY / "uneven_replicates.csv"),
    )
    sigma = np.sqrt(table.groupby(list(table.columns[:-1])).Yield.var().mean())
    assert (
        exp.n_runs == 27 and f"{sigma:.4g} on 11 degrees" in ha.higarrote(exp).summary()
    )
    assert_true_effects_lead(exp)


def test_odd_names():
    exp = ha.read_experiment(MESSY / "odd_names.csv")
    fit, clean = ha.higarrote(exp), ha.higarrote(ha.Experiment(CLEAN, "Yield"))
    assert np.allclose(fit.coef, clean.coef) and "Temp (°C):Catalyst" in fit.coef
    assert (
        "<b>" not in fit.summary().html
        and "&lt;b&gt;Stir^2&lt;/b&gt; $x_1$" in fit.summary().html
    )
    assert ha.higarrote(
        exp, model=["A:B ratio:Temp (°C)", "Catalyst"]
    ).candidates.names == (
        "Catalyst",
        "Temp (°C):A:B ratio",
    )


def test_r_and_design_expert_exports(read):
    assert_same_as_clean(
        read(CLEAN.set_axis(range(1, 17)).to_csv(sep=" ", index_label=False, quoting=2))
    )
    assert_same_as_clean(read(CLEAN.to_string(index=False)))
    body = (
        CLEAN.assign(Run=range(1, 17))[["Run", *CLEAN]].to_csv(index=False).splitlines()
    )
    assert_same_as_clean(
        read(
            "\n".join(
                [
                    ",Factor 1,Factor 2,Factor 3,Factor 4,Response 1",
                    body[0],
                    ",C,min,,rpm,%",
                    *body[1:],
                ]
            )
        )
    )


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("cp1251", "Температура реакции"),
        ("shift_jis", "反応の温度とその設定"),
        ("cp1252", "Température"),
    ],
)
def test_legacy_code_pages(read, encoding, name):
    data = CLEAN.rename(columns={"Temp": name}).to_csv(index=False).encode(encoding)
    assert read(data, encoding=encoding).factors[0].name == name
    assert np.array_equal(read(data).y, CLEAN.Yield) and "a guess" in read(data).source


def test_sheets(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "book.xlsx") as writer:
        pd.DataFrame({"Read me": ["The data are on the next sheet."]}).to_excel(
            writer, sheet_name="Notes"
        )
        CLEAN.to_excel(writer, sheet_name="First", startrow=3, startcol=2)
        CLEAN.assign(Yield=CLEAN.Yield + 1).to_excel(
            writer, sheet_name="Second", index=False
        )
    with pytest.warns(ha.ExperimentWarning, match="also a table in 'Second'"):
        assert_same_as_clean(ha.read_experiment(path))
    assert (
        ha.read_experiment(path, sheet="second").y[0]
        == ha.read_experiment(path, sheet=3).y[0]
        == 62
    )
    with pytest.raises(ha.ExperimentError, match="Unknown sheet 'Third'"):
        ha.read_experiment(path, sheet="Third")
    book = openpyxl.load_workbook(path)
    book["Second"]["E5"] = "=E4+1"
    book.save(path)
    with pytest.raises(
        ha.ExperimentError, match="E5 holds a formula with no saved value"
    ):
        ha.read_experiment(path, sheet="Second")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("Temp,Yield\n", "no runs"),
        ("Yield\n1\n2\n3\n4\n5\n", "only one column"),
        (CLEAN.to_csv(index=False, header=False), "header row"),
        (CLEAN.to_csv(index=False).replace("47.3", "47,3"), "Line 8 has 6 cells"),
        (
            CLEAN.to_csv(index=False).replace("160,3.0,high,200", '160,3.0,"high,200'),
            "Line 8 .* never closed",
        ),
        (CLEAN.assign(Yield=""), "'Yield' is empty"),
        (with_cell("Yield", 4, "inf"), "line 4: 'inf' is infinite"),
        (
            CLEAN.assign(Time=2, Yield=[f"1,{i:03}" for i in range(1, 17)]).to_csv(
                index=False, sep="\t"
            ),
            "could be 1001 or 1.001",
        ),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "not a text file"),
        (b"\xd0\xcf\x11\xe0" + bytes(100), "old xls"),
        (b"PK\x03\x04 broken", "not a readable xlsx"),
        ("A,y\n" + "1,2\n" * 2_000_000, "limit is 5 MB"),
        ("A,y\n" + "1,2\n" * 20_000, "10000 rows"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 40 else "file",
)
def test_unreadable_files(read, content, cause):
    with pytest.raises(ha.ExperimentError, match=cause):
        read(content)


def test_a_small_workbook_that_unpacks_to_a_huge_one(tmp_path):
    with zipfile.ZipFile(tmp_path / "big.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(30_000_000))
    with pytest.raises(ha.ExperimentError, match="too large"):
        ha.read_experiment(tmp_path / "big.xlsx")


def random_experiment(rng):
    kinds = [
        [-1.0, 1.0],
        [0.5, 1.25, 2.0],
        [1500.0, 12500.0],
        ["low", "high"],
        ["None", "Zn", "Cu Ni"],
        ["Süd", "Nord"],
    ]
    n = int(rng.choice([12, 18, 24]))
    names = rng.choice(
        ["Temp °C", "pH", "Feed, rate", "Zeit", "X 1", "Größe"],
        rng.integers(2, 6),
        replace=False,
    )
    table = pd.DataFrame(
        {
            str(name): rng.permutation(np.resize(kinds[rng.integers(len(kinds))], n))
            for name in names
        }
    )
    return table.assign(Result=rng.normal(0, 10 ** rng.uniform(0, 4), n).round(2))


def write_in_random_dialect(table, path, rng):
    def pick(*options):
        return options[rng.integers(len(options))]

    delimiter, mark, grouped, minus = (
        pick(",", ";", "\t", " ", "|", "xlsx"),
        pick(".", ","),
        pick(True, False),
        pick("-", "−"),
    )
    encoding = pick(
        "utf-8", "utf-8-sig", "utf-16", "utf-16-le", *["cp1252"] * (minus == "-")
    )

    def cell(value):
        if isinstance(value, str):
            return (
                pick(value, value, value.upper()) if value in ("low", "high") else value
            )
        text = f"{value:{',' * grouped}.2f}".translate(
            str.maketrans(".,-", mark + ",."[mark == ","] + minus)
        )
        return pick(value, text) if delimiter == "xlsx" else text

    rows = [list(table.columns)] + [
        [cell(value) for value in row] for row in table.itertuples(index=False)
    ]
    if pick(True, False):
        rows = [
            [number, *row]
            for number, row in zip(
                ["RunOrder", *map(str, rng.permutation(len(table)) + 1)],
                rows,
                strict=True,
            )
        ]
    if delimiter != " " and pick(True, False):
        rows = [["", *row, ""] for row in rows]
    rows.insert(rng.integers(2, len(rows)), [])
    rows = pick([], [["Trial no. 7"], []]) + rows
    if delimiter == "xlsx":
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        return book.save(path)
    pad = pick("", " ")
    lines = [
        delimiter.join(
            f'"{text}"' if delimiter in text else pad + text + pad for text in row
        )
        for row in rows
    ]
    return path.write_bytes(pick("\n", "\r\n", "\r").join(lines).encode(encoding))


@pytest.mark.parametrize("seed", range(6))
def test_random_experiments_in_random_dialects_read_back_equal(tmp_path, seed):
    rng = np.random.default_rng(seed)
    for _ in range(40):
        table = random_experiment(rng)
        write_in_random_dialect(table, tmp_path / "runs", rng)
        with warnings.catch_warnings(
            action="ignore"
        ):  # two random columns can be identical
            found, expected = (
                ha.read_experiment(tmp_path / "runs"),
                ha.Experiment(table, "Result"),
            )
        assert [(f.name, str(f.levels).lower()) for f in found.factors] == [
            (f.name, str(f.levels).lower()) for f in expected.factors
        ]
        assert np.array_equal(found.settings, expected.settings) and np.array_equal(
            found.y, expected.y
        )


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("Residual moisture", CLEAN.Stir),
        ("Blend", CLEAN.Stir.map({200: "60/30/10", 400: "70/20/10"})),
        ("Stir", CLEAN.Stir.map({200: "(-)", 400: "(+)"})),
        ("Stir", CLEAN.Stir.map({200: "(-1)", 400: "(1)"})),
        ("Stir", CLEAN.Stir.map({200: "Slow", 400: "Fast"})),
    ],
)
def test_unusual_factors_are_kept_the_right_way_round(read, name, values):
    exp = read(CLEAN.assign(Stir=values).rename(columns={"Stir": name}))
    assert exp.factors[3].name == name and np.corrcoef(exp.settings[:, 3], CLEAN.Stir)[
        0, 1
    ] == pytest.approx(1)


def test_saved_statistics_and_counters(read):
    saved = dict.fromkeys(
        ["Predicted Yield", "Residual Yield", "HI1", "COOK1", "TRES1", "StDev"],
        np.linspace(0, 1, 16),
    )
    assert_same_as_clean(
        read(CLEAN.assign(Versuch=range(1, 17), **saved)[["Versuch", *CLEAN, *saved]])
    )
    assert (
        read(CLEAN.rename(columns={"Yield": "Residual stress"})).response
        == "Residual stress"
    )


def test_design_expert_letters_leave_the_names(read):
    assert_same_as_clean(
        read(
            CLEAN.set_axis(
                ["A:Temp", "B:Time", "C:Catalyst", "D:Stir", "Yield"], axis=1
            )
        )
    )


def test_units_are_removed_openly(read):
    exp = read(CLEAN.assign(Yield=CLEAN.Yield.map("{}%".format)))
    assert_same_as_clean(exp)
    assert "'%' removed from 'Yield'" in exp.source


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (
            with_cell(
                "Yield",
                5,
                "66,701",
                CLEAN.assign(Yield=CLEAN.Yield.map("{:.3f}".format)),
            ),
            "line 5: '66,701' reads as 66701",
        ),
        (
            with_cell(
                "Yield", 5, "0.61", CLEAN.assign(Yield=CLEAN.Yield.map("{}%".format))
            ),
            "line 5: '0.61 .without its unit",
        ),
        (
            CLEAN.assign(Yield=[f"1:{10 + i}" for i in range(16)]),
            "'Yield', line 2: '1:10' is not a number",
        ),
        (
            CLEAN.assign(Temp=np.linspace(160, 181, 16))[["Temp", "Yield"]],
            "No column is left to be a factor.*'Temp'",
        ),
    ],
)
def test_the_error_points_at_the_real_trouble(read, table, cause):
    with pytest.raises(ha.ExperimentError, match=cause):
        read(table)


def test_a_transformed_response_does_not_leave_its_column_as_a_factor():
    assert [
        factor.name for factor in ha.Experiment(CLEAN, np.log(CLEAN.Yield)).factors
    ] == list(CLEAN.columns[:-1])
    assert (
        len(
            ha.Experiment(
                CLEAN.drop(columns="Yield"), CLEAN.Temp * 2 + np.arange(16)
            ).factors
        )
        == 4
    )
