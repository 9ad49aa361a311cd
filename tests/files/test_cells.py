"""From bytes to cells: encodings, delimiters, and files that hold no table."""

import warnings

import numpy as np
import openpyxl
import pandas as pd
import pytest

import hieranalysis as ha
from hieranalysis.core.remarks import Code
from tests.files.samples import (
    CLEAN,
    NAMES,
    RUNS,
    YIELDS,
    only,
    warned,
    with_cell,
)

pytestmark = pytest.mark.filterwarnings("error::hieranalysis.ExperimentWarning")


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


def test_a_stray_byte_does_not_garble_the_rest(tmp_path):
    text = pd.DataFrame(RUNS, columns=NAMES).replace("Ni", "Süd").to_csv(index=False)
    (tmp_path / "runs.csv").write_bytes(b"M\xe4rz\n" + text.encode())
    exp = warned(ha.read_experiment, tmp_path / "runs.csv")
    assert only(exp, "doubt", Code.ENCODING, "line 1")
    assert exp.factors[0].levels == ("Pd", "Süd") and np.array_equal(exp.y, YIELDS)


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
        (b"\xd0\xcf\x11\xe0" + bytes(100), "not a readable xls"),
        (b"PK\x03\x04 broken", "not a readable xlsx"),
        ("A,y\n" + "1,2\n" * 2_000_000, "limit is 5 MB"),
        ("A,y\n" + "1,2\n" * 20_000, "10000 rows"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 40 else "file",
)
def test_unreadable_files(read, content, cause):
    with pytest.raises(ha.ExperimentError, match=cause):
        read(content)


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
