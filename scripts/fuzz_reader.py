"""Fuzz the reader from bytes to series or positions. Any exception but an InputError is a fault.

Run: python scripts/fuzz_reader.py FOLDER [libFuzzer's flags, as -max_total_time=600]
FOLDER/corpus carries on from run to run. FOLDER/faults gets the shortest input for each fault.
"""

import io
import json
import sys
import traceback
import warnings
from pathlib import Path

import atheris
import numpy as np
import pandas as pd

from varbt.products import layouts

with atheris.instrument_imports(include=["varbt"]):
    from varbt import reading
    from varbt.core.errors import InputError
    from varbt.core.vocabulary import Kind
    from varbt.reading.layouts.positions import aliases, one_book

REQUESTS = [
    {},
    {"kind": Kind.PNL},
    {"kind": Kind.PERCENT_RETURNS},
    {"kind": Kind.LEVELS},
    {"columns": ["A", "Close"]},
    {"kind": Kind.PNL, "extras": ["B"]},
    {"hints": reading.Hints(date_format="%d/%m/%y", decimal=",")},
    {"hints": reading.Hints(encoding="cp1252", sheet="data")},
]
# These go straight to other libraries' parsers, which coverage cannot see into.
FOREIGN = (b"PK", b"PAR1", b"\xd0\xcf\x11\xe0")


def read_series(request: dict) -> None:
    for series in reading.read_series(["-"], **request):
        # Beside a forecast, a missing outcome is kept so that it can count as a breach.
        known = series.values[~np.isnan(series.values)] if series.extras else series.values
        assert len(series.values) and np.isfinite(known).all()
        if series.dates is not None:
            assert len(series.dates) == len(series.values) and not np.isnat(series.dates).any()


READERS = [
    *(lambda request=request: read_series(request) for request in REQUESTS),
    lambda: reading.read_weights("-"),
    lambda: aliases.read_aliases("-"),
    lambda: one_book.read_holdings("-", layouts()),
]


def seeds() -> list[str]:
    days = pd.bdate_range("2018-12-20", periods=7, name="Date")
    wide = pd.DataFrame({"A": np.arange(7) * 1.25 + 998, "B": np.arange(7) % 3 + 0.5}, days)
    long = wide.melt(ignore_index=False, var_name="Ticker", value_name="Close").reset_index()
    fields = pd.concat({"Close": wide, "Volume": wide * 100}, axis=1)
    cell = '<Cell ss:Index="{}"><Data ss:Type="{}">{}</Data></Cell>'.format
    rows = "".join(
        f"<Row>{cell(1, 'DateTime', day.isoformat())}{cell(3, 'Number', price)}</Row>"
        for day, price in wide.A.items()
    )
    quote = {"timestamp": [int(day.timestamp()) for day in days], "q": [{"close": list(wide.A)}]}
    return [
        *(table.to_csv() for table in (wide, long, fields, wide.T)),
        *(wide.to_csv(date_format=f) for f in ("%d %b %y", "%Y%m%d", "%F %H:%M+01:00", "%m/%d/%Y")),
        "Title\n\n" + wide.to_csv(sep=";", decimal=",", date_format="%d.%m.%Y") + "Total;1;2\n",
        wide.to_csv(float_format="$ {:,.2f}".format),
        wide.to_string(),
        wide.set_axis(["Close\nA", "Close\nB"], axis=1).to_csv(),
        wide.set_axis(range(1990, 1997)).T.to_csv(),
        wide.reset_index(drop=True).set_axis(["0050", "7203"], axis=1).to_csv(),
        *(
            wide.to_json(orient=o, date_format="iso")
            for o in ("columns", "index", "split", "table")
        ),
        long.to_json(orient="values", date_format="iso"),
        long.to_json(orient="records", lines=True, date_format="iso"),
        json.dumps({"data": [{"meta": {"symbol": name}, **quote} for name in "AB"]}),
        json.dumps({"dates": list(days.strftime("%F")), "rows": wide.to_dict("records")}),
        json.dumps([{"date": str(day), "q": [{"id": "A", "c": p}]} for day, p in wide.A.items()]),
        f'<Workbook><Worksheet ss:Name="data"><Table>{rows}</Table></Worksheet></Workbook>',
        "Account 1\nSymbol,Quantity,Price,Market Value,Currency\nA,10,$1.50,15,USD\nTotal,,,15,\n",
        "name,type,quantity,strike,expiry,underlying\nC,call,-2,100,2019-03-15,A\n",
        "name,weight\nA,60%\nB,40%\n",
    ]


def attempt(data: bytes, faults: Path) -> None:
    """The last byte chooses the reader and its options."""
    if not data or data.startswith(FOREIGN):
        return
    sys.stdin = io.TextIOWrapper(io.BytesIO(data[:-1]))
    try:
        READERS[data[-1] % len(READERS)]()
    except InputError:
        pass
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        place = next((f for f in frames[::-1] if "varbt" in Path(f.filename).parts), frames[-1])
        kept = faults / f"{type(error).__name__}-{Path(place.filename).stem}-{place.name}"
        if not kept.exists() or len(data) < kept.stat().st_size:
            kept.write_bytes(data)
            kept.with_suffix(".txt").write_text(traceback.format_exc(), errors="replace")


def main(folder: Path, flags: list[str]) -> None:
    corpus, faults = folder / "corpus", folder / "faults"
    for each in (corpus, faults):
        each.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(seeds()):
        for choice in (0, 1 + number % (len(READERS) - 1), len(READERS) - 1):
            (corpus / f"seed-{number}-{choice}").write_bytes(seed.encode() + bytes([choice]))
    # The library prints nothing, so a warning is a fault too.
    warnings.simplefilter("error")
    defaults = ["-max_len=2048", "-timeout=60", f"-artifact_prefix={faults}/"]
    atheris.Setup([sys.argv[0], *defaults, *flags, str(corpus)], lambda d: attempt(d, faults))
    atheris.Fuzz()


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
