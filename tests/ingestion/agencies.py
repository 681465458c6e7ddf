"""Series written in the documented forms of BEA, BLS and the Board, under those agencies' own codes."""

import io
import json
import zipfile
from calendar import monthrange
from functools import partial
from statistics import fmean

BEA_QUARTERLY = {"A006RC": "GPDI", "A191RC": "GDP", "A191RG": "GDPCTPI", "A191RX": "GDPC1"}
BEA_QUARTERLY |= {"DDURRC": "PCDG", "DPCERC": "PCEC"}
PRODUCTIVITY = {"PRS85006013": "PRS85006013", "PRS85006033": "HOANBS", "PRS85006153": "COMPRNFB"}
OPENINGS = {"JTS000000000000000JOL": "JTSJOL"}
BLS = PRODUCTIVITY | OPENINGS | {"LNS11000000": "CLF16OV", "LNS14000000": "UNRATE", "LNU00000000": "CNP16OV"}


def bea(codes, monthly, values):
    """Dollars are in millions. Codes that begin like ours come before and after them."""
    lines = ["%SeriesCode,Period,Value", 'A001RC,1959Q1,"513,245"']
    for code, name in codes.items():
        for day, value in values[name].items():
            period = f"{day.year}M{day.month:02}" if monthly else f"{day.year}Q{day.month // 3 + 1}"
            text = f"{value:.3f}" if code.endswith("RG") else f'"{1000 * value:,.0f}"'
            lines.append(f"{code},{period},{text}")
        lines.append(f"{code}X,1959Q1,7.5")
    return "\r\n".join([*lines, 'Y001RC,1959Q1,"8,001"', ""]).encode()


def bls_points(code, values):
    """Each year is followed by its mean, and a month without a survey is a dash."""
    quarterly = code.startswith("PRS")
    for year in sorted({day.year for day in values}):
        own = {day: value for day, value in values.items() if day.year == year}
        for day, value in own.items():
            period = f"Q{day.month // 3 + 1:02}" if quarterly else f"M{day.month:02}"
            yield year, period, "-" if value == "" else f"{value:.3f}"
        yield year, "Q05" if quarterly else "M13", f"{fmean(v for v in own.values() if v != ''):.3f}"


def bls_file(codes, values):
    lines = ["series_id        \tyear\tperiod\t       value\tfootnote_codes"]
    for code, name in codes.items():
        lines += [f"{code:<17}\t{y}\t{p}\t{v:>12}\t" for y, p, v in bls_points(code, values[name])]
    return "\r\n".join([*lines, "PRS88003203      \t2025\tQ01\t     116.900\tR", ""]).encode()


def bls_api(values, question):
    """Newest first, and never more than ten years, or twenty with a key."""
    first = int(question["startyear"])
    last = min(int(question["endyear"]), first + (19 if "registrationkey" in question else 9))
    series = []
    for code in question["seriesid"]:
        span = {day: value for day, value in values[BLS[code]].items() if first <= day.year <= last}
        data = [
            {"year": str(y), "period": p, "value": v, "footnotes": [{}]} for y, p, v in bls_points(code, span)
        ]
        series.append({"seriesID": code, "data": data[::-1]})
    return json.dumps({"status": "REQUEST_SUCCEEDED", "message": [], "Results": {"series": series}}).encode()


def h15(values):
    codes = "RIFSPFF_N.M", "RIFLGFCY20_N.M", "RIFLGFCY02_N.M"
    top = {
        "Series Description": [
            "Federal funds effective rate",
            "Market yield, 20-year",
            "Market yield, 2-year",
        ],
        "Unit:": ["Percent:_Per_Year"] * 3,
        "Multiplier:": ["1"] * 3,
        "Currency:": ["NA"] * 3,
        "Unique Identifier: ": [f"H15/H15/{code}" for code in codes],
        "Time Period": codes,
    }
    lines = [",".join(f'"{cell}"' for cell in (label, *cells)) for label, cells in top.items()]
    lines += [
        f"{day:%Y-%m},{rate},ND,{values['GS2'].get(day, '')}" for day, rate in values["FEDFUNDS"].items()
    ]
    return "\r\n".join(lines).encode()


def h15_release(values):
    """SDMX 1.0. A daily series has a like name, a month is dated by its last day, and -9999 is no value."""

    def series(code, points):
        tags = "".join(
            f'<frb:Obs OBS_STATUS="{s}" OBS_VALUE="{v}" TIME_PERIOD="{d}" />' for d, s, v in points
        )
        return f'<kf:Series FREQ="129" SERIES_NAME="{code}" UNIT_MULT="1">{tags}</kf:Series>'

    def months(name):
        ends = {d.replace(day=monthrange(d.year, d.month)[1]): v for d, v in values[name].items()}
        return [("1900-01-31", "ND", -9999), *((day, "A", value) for day, value in ends.items())]

    every = series("RIFSPFF_N.B", [("2020-01-02", "A", 9.9)])
    every += series("RIFSPFF_N.M", months("FEDFUNDS")) + series("RIFLGFCY02_N.M", months("GS2"))
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr(zipfile.ZipInfo("H15_struct.xml"), "<message:Structure/>")
        text = f"<message:MessageGroup><frb:DataSet>{every}</frb:DataSet></message:MessageGroup>"
        archive.writestr(zipfile.ZipInfo("H15_data.xml"), text)
    return buffer.getvalue()


FILES = {
    "FRB_h15_xml.zip": h15_release,
    "NipaDataQ.txt": partial(bea, BEA_QUARTERLY, False),
    "NipaDataM.txt": partial(bea, {"DPCCRG": "PCEPILFE"}, True),
    "pr.data.1.AllData": partial(bls_file, PRODUCTIVITY),
    "jt.data.2.JobOpenings": partial(bls_file, OPENINGS),
    "Output.aspx": h15,
}
