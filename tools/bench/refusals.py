"""How long the reader takes to refuse a file, for the slowest shapes that we know."""

import io
import tempfile
import warnings
import zipfile
from pathlib import Path

import numpy as np
from openpyxl.utils import get_column_letter

import hieranalysis as ha
from tools.bench.common import median_seconds, save

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def links(targets):
    items = "".join(
        f'<Relationship Id="r{i}" Type="{LINKS}/{kind}" Target="{target}"/>'
        for i, (kind, target) in enumerate(targets)
    )
    return f"<Relationships>{items}</Relationships>"


def workbook(sheets, picture=b""):
    """An xlsx file with shared texts, as Excel saves them. openpyxl is too slow."""
    texts, parts = {}, {}

    def cell(place, value):
        if isinstance(value, str):
            number = texts.setdefault(value, len(texts))
            return f'<c r="{place}" t="s"><v>{number}</v></c>'
        return f'<c r="{place}"><v>{value}</v></c>'

    def row(line, values):
        places = (f"{get_column_letter(j + 1)}{line}" for j in range(len(values)))
        return f'<row r="{line}">{"".join(map(cell, places, values))}</row>'

    for i, rows in enumerate(sheets.values()):
        body = "".join(row(line, values) for line, values in enumerate(rows, start=1))
        parts[f"worksheets/sheet{i}.xml"] = (
            f'<worksheet xmlns="{MAIN}"><sheetData>{body}</sheetData></worksheet>'
        )
    targets = [("worksheet", part) for part in parts] + [("sharedStrings", "text.xml")]
    items = "".join(f"<si><t>{text}</t></si>" for text in texts)
    names = "".join(f'<sheet name="{n}" r:id="r{i}"/>' for i, n in enumerate(sheets))
    parts["text.xml"] = f'<sst xmlns="{MAIN}">{items}</sst>'
    parts["_rels/workbook.xml.rels"] = links(targets)
    parts["media/image1.png"] = picture
    spaces = f'xmlns="{MAIN}" xmlns:r="{LINKS}"'
    parts["workbook.xml"] = f"<workbook {spaces}><sheets>{names}</sheets></workbook>"
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("_rels/.rels", links([("officeDocument", "xl/workbook.xml")]))
        for name, content in parts.items():
            archive.writestr(f"xl/{name}", content)
    return stream.getvalue()


def text(rows, delimiter=","):
    return "\n".join(delimiter.join(map(str, row)) for row in rows).encode()


def headed(body):
    return [[f"X{j}" for j in range(len(body[0]))], *body]


def measurements(n_rows, n_columns, decimals=2):
    values = np.random.default_rng(0).uniform(0, 1000, (n_rows, n_columns))
    return headed(values.round(decimals).tolist())


def words(n_rows, n_columns):
    """Every cell is a different word."""
    cells = np.arange(n_rows * n_columns).reshape(n_rows, n_columns).tolist()
    return headed([[f"w{i:x}" for i in row] for row in cells])


def design(n_rows, n_columns, last):
    """Two-level factors and a response, whose last value is `last`."""
    levels = np.random.default_rng(0).integers(0, 2, (n_rows, n_columns - 1)).tolist()
    body = [[*row, i + 0.5] for i, row in enumerate(levels)]
    body[-1][-1] = last
    return headed(body)


def with_gaps(rows):
    """The first column is nearly empty, so it could be a response with lost runs."""
    return [*rows[:9], *(["", *row[1:]] for row in rows[9:])]


FILES = {
    "long: 9,000 runs, 30 measurements": lambda: text(measurements(9000, 30)),
    "long: 9,000 runs, 75 measurements": lambda: text(measurements(9000, 75)),
    "long, with a sparse column": lambda: text(with_gaps(measurements(9000, 75))),
    "long, 11 columns, one sparse": lambda: text(with_gaps(measurements(9000, 11))),
    "long: a million lines": lambda: b"A,y\n" + b"1,2\n" * 10**6,
    "empty: five million lines": lambda: b"A y\n" + b"\n" * 4_999_000 + b"1 2",
    "wide: 990 factors": lambda: text(design(700, 991, 1)),
    "wide: 990 measurements": lambda: text(measurements(700, 990)),
    "wide: 100 runs, 990 measurements": lambda: text(measurements(100, 990)),
    "wide and long": lambda: text(design(2000, 1000, 1), " "),
    "largest design, bad last cell": lambda: text(design(2000, 301, "oops")),
    "all text: 9,000 lines": lambda: text(words(9000, 11)),
    "all text: 2,000 lines, 340 columns": lambda: text(words(2000, 340)),
    "prose": lambda: text([["Some", "words", *row] for row in words(9000, 60)], " "),
    "one line of cells": lambda: b"1," * 2_400_000,
    "one line, one cell": lambda: b"x" * 4_900_000 + b"\n\xe9\xe9\xe9",
    "random bytes": lambda: np.random.default_rng(0).bytes(4_900_000),
    "workbook: 9,000 runs": lambda: workbook({"Log": measurements(9000, 32)}),
    "workbook: 100,000 runs": lambda: workbook({"Log": measurements(100_000, 10)}),
    "workbook: all text": lambda: workbook({"Log": words(2000, 49)}),
    "workbook: bad last cell": lambda: workbook({"Runs": design(2000, 180, "oops")}),
    "workbook: 500 sheets": lambda: workbook(
        {f"Sheet {i}": words(100, 10) for i in range(500)}
    ),
    "workbook: bad table beside a log": lambda: workbook(
        {"Log": words(100_000, 10), "Runs": design(16, 5, "oops")}
    ),
}


def refusal(path):
    try:
        ha.read_experiment(path)
    except ha.ExperimentError as error:
        return str(error)
    raise AssertionError("The file was read.")


def main():
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "file"
        for name, make in FILES.items():
            size = path.write_bytes(make())
            with warnings.catch_warnings(action="ignore"):
                seconds = median_seconds(lambda _: refusal(path), 3)
            rows.append({"file": name, "MB": round(size / 1e6, 2), "seconds": seconds})
    save("refusals", rows)
