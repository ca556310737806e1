"""A random panel, and the ways in which statistical offices, R and spreadsheets would write it."""

import bz2
import csv
import gzip
import lzma
import zipfile
from io import BytesIO, StringIO

import numpy as np
import pandas as pd

FORMS = {
    "YS": ["{0.year}"],
    "QS": ["{0.year}Q{0.quarter}", "{0.year}-Q{0.quarter}", "Q{0.quarter} {0.year}", "{0:%Y-%m-%d}"],
    "MS": ["{0:%Y-%m}", "{0:%YM%m}", "{0:%Y%m}", "{0:%b %Y}", "{0.month}/1/{0.year}", "{0.month}\\1\\{0.year}"],
    "B": ["{0:%Y-%m-%d}", "{0:%Y%m%d}", "{0:%d.%m.%Y}", "{0:%d%b%Y}"],
}


def pick(rng, *choices):
    return choices[rng.integers(len(choices))]


def random_panel(rng):
    """The panel under its dates, and the labels as they are written."""
    T, n, frequency = rng.integers(14, 30), rng.integers(3, 9), pick(rng, *FORMS)
    values = pick(rng, 0, 5, 2000) + pick(rng, 1, 300) * rng.normal(size=(T, n))
    values = values.round(pick(rng, 0, 2, 2, 4))
    values[1:-1][rng.random((T - 2, n)) < pick(rng, 0, 0.05)] = np.nan
    names = pick(rng, "S{}x", "Land {}, Rep.", "côte_{}")
    dates = pd.date_range(str(rng.integers(1950, 1995)), periods=T, freq=frequency)
    form = pick(rng, *FORMS[frequency])
    return pd.DataFrame(values, dates, [names.format(chr(65 + k)) for k in range(n)]), [*map(form.format, dates)]


def wide(rng, frame, labels):
    n = frame.shape[1]
    about = [["Unit:", *["Percent"] * n], ["Multiplier:", *[1000] * n], ["", *["-"] * n], ["Scale", *[0.25] * n]]
    above, below = ([row for row in about if rng.random() < 0.2] for _ in range(2))
    body = [[label, *row] for label, row in zip(labels, frame.to_numpy())]
    return [*above, [pick(rng, "date", "Time Period", ""), *frame], *below, *body[:: pick(rng, 1, 1, -1)]]


def two_levels(rng, frame, labels):
    fields = pd.concat({"Open": frame + 1, "Close": frame, "Volume": frame * 0 + 7}, axis=1, names=["Price", "Ticker"])
    if rng.random() < 0.5:
        fields = fields.swaplevel(axis=1).sort_index(axis=1)
    top, bottom = ([name, *fields.columns.get_level_values(name)] for name in fields.columns.names)
    if rng.random() < 0.5:  # merged cells
        top = [cell if cell != left else "" for left, cell in zip(["", *top], top)]
    body = [[label, *row] for label, row in zip(labels, fields.to_numpy())]
    return [top, bottom, ["Date", *[""] * fields.shape[1]], *body]


def across(rng, frame, labels):
    before, after, flags, order = pick(rng, 0, 1, 3), pick(rng, 0, 1), pick(rng, 0, 0, 1), pick(rng, 1, 1, -1)

    def line(about, name, cells, flag, last):
        return [
            *about[:before],
            name,
            *(c for cell in cells[::order] for c in [cell, flag][: 1 + flags]),
            *[last] * after,
        ]

    header = line(["Frequency", "Number", "Indicator"], pick(rng, "Country", ""), labels, "", "Estimates after")
    rows = [
        line(["Q", 111 + 3 * k, "Growth (annual %)"], name, [*frame[name]], pick(rng, "", "e"), 2019)
        for k, name in enumerate(frame)
    ]
    return [header, *rows]


def long(rng, frame, labels):
    stacked = frame.set_axis(labels).rename_axis("period").melt(ignore_index=False, var_name="unit").reset_index()
    if rng.random() < 0.5:
        stacked = stacked.dropna()
    stacked = pick(rng, stacked, stacked.sort_values("period"), stacked.sample(frac=1, random_state=rng))
    extras = {"MEASURE": "PC", "UNIT_MULT": 3, "Flag Codes": [pick(rng, "", "", "E") for _ in stacked.index]}
    stacked = stacked.assign(**{name: column for name, column in extras.items() if rng.random() < 0.5})
    stacked = stacked[rng.permutation(stacked.columns)]
    if rng.random() < 0.3:
        stacked.insert(0, pick(rng, "", "rownames"), range(1, len(stacked) + 1))
    names = {
        "period": pick(rng, "TIME_PERIOD", "date", "when"),
        "unit": pick(rng, "LOCATION", "who"),
        "value": pick(rng, "OBS_VALUE", "Value", "sales"),
    }
    return [[names.get(name, name) for name in stacked], *stacked.to_numpy(object).tolist()]


def as_text(rng, rows):
    delimiter, decimal = pick(rng, ",.", ",.", ";,", "\t.", "|.")
    gap, flag = pick(rng, "", "NA", "..", ":"), pick(rng, "", "", " p", "*")

    def text(cell):
        if not isinstance(cell, float):
            return cell
        return gap if np.isnan(cell) else f"{cell:.10g}".replace(".", decimal) + flag * (rng.random() < 0.1)

    file = StringIO()
    quoting = pick(rng, csv.QUOTE_MINIMAL, csv.QUOTE_ALL)
    csv.writer(file, delimiter=delimiter, quoting=quoting).writerows([map(text, row) for row in rows])
    return file.getvalue().encode(pick(rng, "utf-8", "utf-8-sig", "utf-16", "cp1252"))


def zipped(files):
    file = BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return file.getvalue()


def workbook(sheets, kind="xlsx"):
    file = BytesIO()
    if kind == "xls":
        import xlwt

        book = xlwt.Workbook()
        for title, rows in sheets.items():
            page = book.add_sheet(title)
            for i, row in enumerate(rows):
                for j, cell in enumerate(row):
                    style = (
                        xlwt.easyxf(num_format_str="yyyy-mm-dd") if hasattr(cell, "year") else xlwt.Style.default_style
                    )
                    page.write(i, j, None if pd.isna(cell) else cell, style)
        book.save(file)
    else:
        with pd.ExcelWriter(file, engine={"xlsx": "openpyxl", "ods": "odf"}[kind]) as book:
            for title, rows in sheets.items():
                padded = [[*row, *[None] * (max(map(len, rows)) - len(row))] for row in rows]
                pd.DataFrame(padded, dtype=object).to_excel(book, sheet_name=title, header=False, index=False)
    return file.getvalue()


def random_file(seed):
    """The panel, and the bytes of a file that holds it."""
    rng = np.random.default_rng(seed)
    frame, labels = random_panel(rng)
    rows = pick(rng, wide, two_levels, across, long, long)(rng, frame, labels)
    titles = pick(rng, [], [], [["Made-up indicators"], []], [["Last updated", "2020-01-01"], []])
    rows = [*titles, *rows, *pick(rng, [], [], [[], ["Source: made up"]])]
    if rng.random() < 0.1:
        return frame, workbook({"About": [["Made up"]], "Data": rows}, pick(rng, "xlsx", "xls"))
    pack = pick(rng, *[bytes] * 4, gzip.compress, bz2.compress, lzma.compress, lambda data: zipped({"a.csv": data}))
    return frame, pack(as_text(rng, rows))
