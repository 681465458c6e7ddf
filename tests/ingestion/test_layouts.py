"""The edges of each layout: its relatives, what must not be taken for it, and what is left in doubt."""

from datetime import date, timedelta

import pytest

from prism.errors import DataError
from prism.ingestion.files import read_content
from prism.ingestion.naming import vintage_in_name
from tests.ingestion.support import read

Q1, Q2, Q3 = date(2022, 1, 1), date(2022, 4, 1), date(2022, 7, 1)
A, B = {Q1: 1, Q2: 2}, {Q1: 3, Q2: 4}
LATER = {Q2: 3, Q3: 4}
READ = {
    "names above each pair": (
        "A,,B,\ndate,value,date,value\n2022Q1,1,2022Q2,3\n2022Q2,2,2022Q3,4",
        {"A": A, "B": LATER},
    ),
    "unlabelled sources": (",Output,Jobs\n,BEA,BLS\n2022Q1,1,3\n2022Q2,2,4", {"OUTPUT": A, "JOBS": B}),
    "a code above a foreign header": ("Code,A191\nZeit,A\n2022Q1,1\n2022Q2,2", {"A": A}),
    "one word for each description": (",GDP,RS\n,Output,Rates\n2022Q1,1,3\n2022Q2,2,4", {"GDP": A, "RS": B}),
    "descriptions with dates last": ("A,\nReal output,Comments\n1,2022Q1\n2,2022Q2", {"A": A}),
    "a date among notes": ("date,A,note,B\n2022Q1,1,2022-05-01,3\n2022Q2,2,,4", {"A": A, "B": B}),
    "a total under pairs": (
        "date,A,date,B\n2022Q1,1,2022Q2,3\n2022Q2,2,2022Q3,4\nTotal,3,,7",
        {"A": A, "B": LATER},
    ),
    "variables named q1 to q4": ("t,q1,q2,q3,q4\n2022,1,,,\n2022.25,2,,,", {"Q1": A}),
    "the year last": ("Q4,Q3,Q2,Q1,Year\n,,2,1,2022", {"X": A}),
    "notes in a table with dates across": (",2022Q1,2022Q2,status\nA,1,2,checked\nNote: 1,2", {"A": A}),
    "one series in SDMX": (
        "DATE,TIME PERIOD,OBS.VALUE\n2022-03-31,2022Q1,1\n2022-06-30,2022Q2,2\nSource: ECB",
        {"X": A},
    ),
    "dimensions after the value": (
        "TIME_PERIOD,OBS_VALUE,geo\n2022-Q1,1,DE\n2022-Q2,2,DE\n2022-Q1,3,FR\n2022-Q2,4,FR",
        {"DE": A, "FR": B},
    ),
    "names like those of vintages": ("date,Y01Q1,Y02Q1\n2022Q1,1,3\n2022Q2,2,4", {"Y01Q1": A, "Y02Q1": B}),
    "names above the dates": ("A,,B,\n2022Q1,1,2022Q2,3\n2022Q2,2,2022Q3,4", {"A": A, "B": LATER}),
    "pairs saved by pandas": (
        ",Date,A,Date.1,B\n0,2022Q1,1,2022Q2,3\n1,2022Q2,2,2022Q3,4",
        {"A": A, "B": LATER},
    ),
    "pairs with packed dates": ("date,A,date,B\n20221,1,20222,3\n20222,2,20223,4", {"A": A, "B": LATER}),
    "pairs with foreign headings": (
        "Zeit,A,Zeit,B\n2022Q1,1,2022Q2,3\n2022Q2,2,2022Q3,4",
        {"A": A, "B": LATER},
    ),
    "days of release": (
        "date,A,release date,B\n2022Q1,1,2022-04-28,3\n2022Q2,2,2022-07-28,4",
        {"A": A, "B": B},
    ),
    "two spellings of a date": (
        "quarter,date,A,B\n2022Q1,2022-03-31,1,3\n2022Q2,2022-06-30,2,4",
        {"A": A, "B": B},
    ),
    "descriptions above names": (",Real output,Policy rate\n,A,B\n2022Q1,1,3\n2022Q2,2,4", {"A": A, "B": B}),
    "a foreign label of descriptions": (
        ",A,B\nText,Reales BIP,Zins p.a.\n2022Q1,1,3\n2022Q2,2,4",
        {"A": A, "B": B},
    ),
    "sources under names": ("Zeit,A,B\nSource,BEA,BLS\n2022Q1,1,3\n2022Q2,2,4", {"A": A, "B": B}),
    "a setting above the header": ("Autor,Meier\nZeit,Reales BIP\n2022Q1,1\n2022Q2,2", {"REALES_BIP": A}),
    "a series named like a unit": ("A title,here\nZeit,rate\n2022Q1,1\n2022Q2,2", {"RATE": A}),
    "numbers among labelled rows": (
        "Title,An A\nSeries ID,A\nNo. Obs,2\nEnd,2022Q2\n2022Q1,1\n2022Q2,2",
        {"A": A},
    ),
    "a transformed FRED series": (
        "GDP\npch,Percent\nQ,Quarterly\ndate,value\n2022Q1,1\n2022Q2,2",
        {"GDP_PCH": A},
    ),
    "one Bloomberg security": (
        "Security,SPX Index\nPeriod,Q\n\nDate,PX_LAST,PX_VOLUME\n6/30/2022,2,4\n3/31/2022,1,3",
        {"SPX_INDEX": A, "SPX_INDEX.PX_VOLUME": B},
    ),
    "BEA's repeated labels": (
        "Line,,2022,2022\nLine,,Q1,Q2\n1,Exports,1,2\n2,Goods,1,2\n3,Goods,3,4",
        {"EXPORTS": A, "GOODS_LINE_2": A, "GOODS_LINE_3": B},
    ),
    "BEA's codes": (
        "Line,,,2022Q1,2022Q2\n1,Goods,A253RC,1,2\n2,Goods,A255RC,3,4",
        {"A253RC": A, "A255RC": B},
    ),
    "years across": (
        "Country Name,Country Code,2021 [YR2021],2022 [YR2022]\nPeru,PER,..,1",
        {"PER": {Q1: 1}},
    ),
    "Eurostat's flags in columns": (
        "TIME,2022-Q1,,2022-Q2,\nGEO (Labels),,,,\nSpain,1,p,2,\n:,not available",
        {"SPAIN": A},
    ),
    "Eurostat's own TSV": ("freq,geo\\TIME_PERIOD\t2022-Q1 \t2022-Q2 \nQ,DE\t1 \t2 bp\n", {"Q.DE": A}),
    "BLS's flags": ("Year,Q1,Q2,Q3,Q4\n2022,1,2(P),,", {"X": A}),
    "BLS's several series": (
        "Series ID,Year,Qtr1,Qtr2,Qtr3,Qtr4\nA,2022,1,2,,\nB,2022,3,4,,",
        {"A": A, "B": B},
    ),
    "BLS's annual average": (
        "series_id,year,period,value\nA,2022,Q01,1\nA,2022,Q02,2\nA,2022,Q05,9",
        {"A": A},
    ),
    "numbered quarters": ("Year,1,2,3,4\n2022,1,2,,", {"X": A}),
    "money, and not months": ("year,M1,M2,M3\n2022,1,2,3", {"M1": {Q1: 1}, "M2": {Q1: 2}, "M3": {Q1: 3}}),
    "quarters by their heading": ("quarter,A\n202201,1\n202202,2", {"A": A}),
    "the ECB's keys": (
        "KEY,FREQ,TIME_PERIOD,OBS_VALUE,UNIT_MULT\nI.Q.A,Q,2022-Q1,1,0\nI.Q.B,Q,2022-Q1,3,0",
        {"I.Q.A": {Q1: 1}, "I.Q.B": {Q1: 3}},
    ),
    "the OECD's labels": (
        "STRUCTURE,STRUCTURE_ID,STRUCTURE_NAME,ACTION,FREQ,Frequency,REF_AREA,Area,TIME_PERIOD,Time period,"
        "OBS_VALUE,Observation value\nD,X,Y,I,Q,Quarterly,USA,United States,2022-Q1,,1,\n"
        "D,X,Y,I,Q,Quarterly,PER,Peru,2022-Q1,,3,",
        {"Q.USA": {Q1: 1}, "Q.PER": {Q1: 3}},
    ),
    "labels after codes": (
        "FREQ: Frequency,GEO: Area,TIME_PERIOD: Time,OBS_VALUE\n"
        "Q: Quarterly,DE: Germany,2022-Q1,1\nQ: Quarterly,FR: France,2022-Q1,3",
        {"Q.DE": {Q1: 1}, "Q.FR": {Q1: 3}},
    ),
    "French quarters": ("date;A\n2022-T1;1\nT2 2022;2", {"A": A}),
    "ISO weeks": ("date,A\n2020-W53,1\n2021-W01,2", {"A": {date(2021, 1, 3): 1, date(2021, 1, 10): 2}}),
    "a survey's days, with a month missing": (
        "date,A\n2022-01-14,1\n2022-02-11,1\n2022-04-08,1\n2022-05-13,1\n2022-06-10,1",
        {"A": {Q1.replace(month=month): 1 for month in (1, 2, 4, 5, 6)}},
    ),
    "two columns of names": (
        "country,variable,date,value\nDE,A,2022Q1,1\nDE,A,2022Q2,2\nFR,A,2022Q1,3\nFR,A,2022Q2,4",
        {"DE.A": A, "FR.A": B},
    ),
}
QUARTERS = "date,A\n" + "".join(
    f"{year}-{month:02}-01,1\n" for year in (2021, 2022) for month in (1, 4, 7, 10)
)
REFUSED = {
    "line 6: the dates make no regular calendar.*swapped": "date,A\n"
    + "".join(f"{year}-01-{day:02},1\n" for year in (2021, 2022) for day in (1, 4, 7, 10)),
    "line 10: .* all are quarters but 2022-05-01": QUARTERS + "2022-05-01,1",
    "line 10: .* 2022-04-11 is in the same month as 2022-04-01": QUARTERS + "2022-04-11,1",
    "line 4: the dates make no regular calendar.* 1 to 2 months apart": "meeting,A\n"
    + "".join(f"2023-{day},1\n" for day in ("02-01", "03-22", "05-03", "06-14", "07-26", "09-20", "11-01")),
    "line 3: '2022' is not a date": "date,A\n2022 Q1,1\n2022,1\n2022 Q3,1\n2022 Q4,1",
    "line 5: '2022 Q1' is not a date like": "date,A\n2019,1\n2020,1\n2021,1\n2022 Q1,1",
    "line 2: '2022-S1' is not a date": "date,A\n2022-S1,1\n2022-S2,2",
    "line 10: '2023Q1 forecast' is not a date": QUARTERS + "2023Q1 forecast,1",
    "line 3: .* may be day first or month first": "date;A\n"
    + "".join(f"{m:02}.01.2022;1\n" for m in range(1, 13)),
    "line 1: 'Stichtag' is a second column of dates": "date,A,Stichtag,B\n"
    "2022Q1,1,2022Q2,3\n2022Q2,2,2022Q3,4",
    "line 1: the series' names may be here or at 2": ",A,B\n,SCB,SSB\n2022Q1,1,3",
    "dates both down and across": ",2022-04-28,2022-05-26\n2021Q4,1,2\n2022Q1,3,4",
    "line 3: '2O22' is not a year": "Year,Q1,Q2,Q3,Q4\n2021,1,2,3,4\n2O22,1,2,3,4",
    "line 1: no year is above 'Q1' in column 4": "Line,,2021,\n,,Q4,Q1\n1,A,1,2",
    "line 3: a second table": ",2021Q1,2021Q2,2021Q3,2021Q4\nA,1,2,3,4\n"
    ",2022Q1,2022Q2,2022Q3,2022Q4\nB,1,2,3,4",
    "line 2: column 4 has a number and no date": ",2022Q1,2022Q2\nA,1,2,345\n",
    "two series named A, and the two disagree": "date,A,A\n2022Q1,1,2",
    "line 2: the real-time period ends before": "date,value,realtime_start,realtime_end\n"
    "2022Q1,1,2022-05-01,2022-04-01\n2022Q1,2,2022-06-01,",
    "cannot be opened as a Stata file": "<stata_dta><header>",
}


@pytest.mark.parametrize("case", READ)
def test_relatives_and_look_alikes(case):
    text, expected = READ[case]
    assert read(f"{text}\n", "X.csv") == expected


@pytest.mark.parametrize("message", REFUSED)
def test_what_is_left_in_doubt_is_refused_with_its_cause(message):
    with pytest.raises(DataError, match=f"^X.csv.*{message}"):
        read(REFUSED[message], "X.csv")


def test_days_stay_days_across_a_long_break_and_in_january():
    days = [start + timedelta(n) for start in (date(2002, 1, 2), date(2006, 2, 9)) for n in range(30)]
    for some in days, days[:4]:
        assert list(read("date;A\n" + "".join(f"{day:%d.%m.%Y};1\n" for day in some))["A"]) == some


def test_packed_months_of_one_year_stay_months():
    assert list(read("date,A\n202201,1\n202202,2\n202203,3\n")["A"]) == [
        Q1.replace(month=m) for m in (1, 2, 3)
    ]


def test_a_name_in_another_code_page_draws_a_warning(capsys):
    assert read("date,Größe,Löhne\n2022Q1,1,2\n".encode() + b"\xe9\n").keys() == {"GRÖSSE", "LÖHNE"}
    assert not capsys.readouterr().err
    read("date,A,Цены\n2022Q1,1,2\n".encode("cp1251"))
    assert "looks garbled. Save the file as UTF-8" in capsys.readouterr().err


def vintages(text):
    return {one.vintage: one.values for one in read_content(text.encode(), "X.csv")}


def test_real_time_rows_with_excels_numbers_for_days():
    text = "date,value,realtime_start,realtime_end\n2022Q1,9,44679,44769\n2022Q1,1,44770,2958465\n"
    assert vintages(text) == {date(2022, 4, 28): {Q1: 9}, date(2022, 7, 28): {Q1: 1}}


def test_real_time_rows_without_their_ends_stand_until_the_next():
    text = "realtime_start,date,value\n2022-04-28,2022Q1,9\n2022-07-28,2022Q1,1\n2022-07-28,2022Q2,2\n"
    assert vintages(text) == {date(2022, 4, 28): {Q1: 9}, date(2022, 7, 28): A}


@pytest.mark.parametrize("first", ["2022-08-01,2022-08-01", "2022-04-28,2022-05-25"])
def test_current_values_or_first_releases_alone_are_one_undated_series(first):
    text = f"realtime_start,realtime_end,date,value\n{first},2022Q1,1\n2022-08-01,2022-08-01,2022Q2,2\n"
    assert vintages(text) == {None: A}


@pytest.mark.parametrize(
    "name", ["FRED-QD_2019m1", "FRED-MD_2019M01", "2019-01-QD", "fred-md-rev-2019-01", "md201901"]
)
def test_a_vintages_month_in_a_files_name(name):
    assert vintage_in_name(f"{name}.csv") == date(2019, 1, 31)
