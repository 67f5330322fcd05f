"""Choosing rows, and merging the spellings of a label: `port.files.selection`."""

import json

import pytest
from helpers.table_files import HIGH, LOW, csv, estimate, groups, json_of, parents
from helpers.table_rows import PARENTS, YEARS, kept, read, refusal
from helpers.tallying import rows_of

from port import study, tables

BY_SEX = csv(
    ["year", "sex", "day", "origin", "n"],
    *([2031, "F", "2031-09-01", *x] for x in LOW),
    *([2031, "Male", "2031-09-02", *x] for x in HIGH),
    *([2032, "female", "2032-09-01", *x] for x in HIGH),
)


@pytest.mark.parametrize(
    ("where", "rrs"),
    [
        (["year=2031", "sex!=M"], 0.25),
        ({"year": 2031, "sex!=": "male"}, 0.25),
        (["year == 2031", "sex != F"], 1.5),
        (["sex=F", "year>=2031"], 14 / 16),
        (["sex=F", "year>2031"], 1.5),
        (["sex=F", "year<2032"], 0.25),
        ({"sex": "F", "year<=": 2031}, 0.25),
        ("day<2031-09-02", 0.25),
        (["day<=2031-09-01", "offspring>0"], 1 / 4),
        (["sex=M", "n>0"], 6 / 4),
        (["sex=M", "n>2"], 1),
    ],
)
def test_where(where, rrs):
    assert estimate(BY_SEX, where=where)[0] == [pytest.approx(rrs)]


MIXED = (
    "year,origin,offspring,size,day,sex|2018,W,0,9,2018-09-30,F|2019,NOR,1,10,2019-10-01 08:00,f"
    "|BY2019,H,2,NA,2019-10-02,M|2020,hatchery,3,11.5,,"
)


@pytest.mark.parametrize(
    ("where", "rows"),
    [
        ("size<10", [2]),
        ("size<=10", [2, 3]),
        ("size>10", [5]),
        ("size>=10", [3, 5]),
        ("size!=10", [2, 4, 5]),
        ("size=NA", [4]),
        ("year>=2019", [3, 4, 5]),
        ("year=2019", [3, 4]),
        ("year!=2018,2020", [3, 4]),
        ("day<=2019-10-01", [2, 3]),
        ("day>2019-10-01", [4]),
        ("origin=wild", [2, 3]),
        ("sex=Female", [2, 3]),
        ("sex!=F", [4, 5]),
        (["offspring>0", "sex=F"], [3]),
    ],
)
def test_where_keeps_these_rows(where, rows):
    assert kept(MIXED, where=where) == rows


def test_where_says_what_it_merged_and_can_keep_spellings_apart():
    found, notes = estimate(groups("EE", "Ee"), where="g=EE")
    assert (found, "keep_spellings=True" in notes) == ([pytest.approx(14 / 16)], True)
    assert estimate(groups("EE", "Ee"), where="g=EE", keep_spellings=True) == (
        [pytest.approx(0.25)],
        "",
    )
    assert estimate(groups("EE", "Ee"), by="g", keep_spellings=True)[0] == pytest.approx(
        [0.25, 1.5]
    )
    assert estimate(groups("AD+CWT", "AD-CWT"), where="g=AD+CWT") == ([pytest.approx(0.25)], "")
    assert estimate(groups("<60", ">60"), where="g=>60")[0] == [pytest.approx(1.5)]


def test_where_and_values_that_it_cannot_compare():
    with pytest.raises(tables.TableError, match=r"rows 8 to 13.*'long' cannot.*where='g!=long'"):
        estimate(groups(50, "long"), where="g<60")
    assert estimate(groups(50, "long"), where=["g<60", "g!=long"])[0] == [pytest.approx(0.25)]
    found, notes = estimate(groups(50, "NA"), where="g<60")
    assert (found, "6 rows with a missing value" in notes) == ([pytest.approx(0.25)], True)
    found, notes = estimate(groups("M", "NA"), where="g!=M")
    assert (found, "was kept" in notes) == ([pytest.approx(1.5)], True)
    for text in ("g", "g>tall", "g>1,2"):
        with pytest.raises(study.InputError, match="where needs"):
            estimate(groups(50, 70), where=text)


def test_where_with_other_options():
    assert kept(MIXED, where="sex=F", keep_spellings=True) == [2]
    assert kept(MIXED, where="origin=W", wild=["W", "NOR"]) == [2]
    assert kept(MIXED, where="origin=H", hatchery=["H", "hatchery"]) == [4]
    assert kept(MIXED, wild="NOR") == [3, 4, 5]
    assert kept(MIXED, hatchery=["W", "H"]) == [2, 3, 4]
    assert kept(MIXED, by="sex", drop_missing=True) == [2, 3, 4]
    table = "origin,offspring,rate|W,1,5%|H,2,20%|H,3,lost"
    assert kept(table, where=["rate<10%", "rate!=lost"]) == [2]
    assert rows_of(refusal(table, where="rate<10%")) == [4]
    assert kept("origin,offspring,year|W,1,2019-10-02|H,2,2020-10-02", where="year>2019") == [3]
    assert rows_of(refusal("origin,offspring|W,1|,2|X,3", wild="W")) == [3]
    for where in ("size<1,2", "size<big", "size=12", "size>99", "weight=1"):
        assert refusal(MIXED, where=where)
    assert refusal(YEARS, wild="W")
    assert refusal(MIXED, hatchery="F1")
    assert read(PARENTS, YEARS.replace("201", "202"), where="year=2028")[0].lists()["Sw"] == [10]


def test_the_rrs_among_successful_parents_is_labelled(cli, folder):
    (folder / "a.csv").write_text(csv(["origin", "n"], *HIGH * 3))
    done = cli("estimate a.csv --where offspring>0")
    assert "== among successful parents" in done.stdout
    assert "no parent has 0" not in done.stderr
    assert "among successful" in tables.estimate("a.csv", where="n>=1")[()].notes[0]
    assert "successful" not in cli("estimate a.csv --where offspring<7").stdout


def test_years_with_remarks_are_compared_as_years(cli):
    text = "year,Sw,Sh,nw,nh\n2030,9,9,2,90\n2031a,9,9,8,2\n2032 (prelim.),9,9,80,20\n"
    assert estimate(text, where="year>2030")[0] == [pytest.approx(0.25)]
    assert estimate("year,Sw,Sh,nw,nh\n2030,9,9,20,80\n2031*,9,9,80,20\n") == (
        [pytest.approx(1)],
        "",
    )
    line = "phos-estimate a.csv --where year<2031 --lambda .5 --pcwt .5"
    found = json_of(cli, line, "Survey year,x1,x2,Eu\n2030,9,11,80\n2031,1,1,80\n")
    assert found["phos"] == pytest.approx(0.4)


def test_one_group_spelt_several_ways():
    def groups(*spellings):
        rows = [(each, origin, 1) for each in spellings for origin in "WH"]
        return estimate(csv(["g", "origin", "n"], *rows), by="g")

    for spellings in (
        ("F", "female", "Females"),
        ("Alder Cr.", "alder creek"),
        ("R\u00edo", "rio"),
    ):
        found, notes = groups(*spellings)
        assert (len(found), "read as one label" in notes) == (1, True)
    apart = (
        "1.1",
        "11",
        "1 1",
        "AD+",
        "AD-",
        "AD+CWT",
        "AD-CWT",
        "\u226460",
        "\u226560",
        "-1",
        "1",
    )
    apart += ("=0", "\u22600", "Alder", "Aldre", "East Fork", "West Fork", "\u304b", "\u304c")
    found, notes = groups(*apart)
    assert (len(found), "one label" in notes) == (len(apart), False)


def test_choosing_rows(cli, folder):
    (folder / "a.csv").write_text(
        parents("Brood Year,origin,n") + "2031,F1,5\n2031,F2,0\nNA,W,3\n2031,W,\n"
    )
    line = "estimate a.csv --where year=2031 --drop-missing --hatchery H,F1 --format json"
    done = cli(line)
    found = json.loads(done.stdout)
    assert (found["Sh"], found["nh"], found["Sw"]) == (3, 17, 4)
    assert found["read"][0]["left_out"] == {
        "where year is not 2031": 9,
        "of origin 'F2'": 1,
        "with a missing value": 1,
    }
    assert (
        "7 rows of parents, with year = 'Brood Year', origin, offspring = 'n'. Left out: 9"
        in done.stderr
    )
    for slip in ("--where year=2031,2013", "--wild Wildd"):
        assert "no row has" in cli(f"{line} {slip}").stderr


def test_only_a_gap_that_is_silently_kept_gets_a_note():
    table = "origin,offspring,site|W,1,a|H,2,b|H,3,"
    wheres = ("site!=a", "site!=a,NA", "site=a", "origin!=W")
    assert [len(read(table, where=where)[1]) for where in wheres] == [1, 0, 0, 0]


@pytest.mark.parametrize(
    ("where", "scope"),
    [
        ("offspring>0", "successful"),
        ("offspring>=1", "successful"),
        ("offspring!=0", "successful"),
        ("offspring>1", "offspring>1"),
        ("offspring=3,0", "offspring=3"),
        ("offspring>=0", ""),
        ("offspring<3", ""),
        ("year>0", ""),
    ],
)
def test_choosing_parents_by_their_offspring_labels_the_estimate(where, scope):
    for table in (
        PARENTS,
        "offspring,year,origin|0,1,W|3,1,H",
        "origin,offspring,year|W,0,1|W,3,1",
    ):
        found = read(table, where=where)[0].scope
        assert (scope in found, bool(found)) == (True, bool(scope))


def test_a_year_with_a_remark_is_compared_as_its_year():
    table = "run year,Sw,Sh,nw,nh|2018a,1,5,3,4|2019 (part),9,2,3,4|2020,4,2,7,1"
    assert kept(table, where="year<=2019") == [2, 3]
    assert rows_of(refusal(table + "|2021 or 2022,8,8,8,9", where="year<=2019")) == [5]


def test_choosing_by_a_label_that_heads_a_block_is_noted():
    table = "year,marked,unmarked|2021,5,45|{},15,35|2022,2,48|{},8,42"
    (note,) = read(table.format("", ""), where="year=2021")[1]
    assert "If a blank means the same as above, the result is wrong" in note
    assert read(table.format(2021, 2022), where="year=2021")[1] == []


def of_years(*years):
    return "year,origin,offspring|" + "|".join(f"{year},W,1" for year in years)


@pytest.mark.parametrize("form", ["{}", "'{}", "9/15/{}", "9/15/20{}", "BY20{}"])
@pytest.mark.parametrize(
    ("where", "rows"),
    [
        ("year=2019", [2, 3]),
        ("year=19", [2, 3]),
        ("year!=2020", [2, 3]),
        ("year<=2019", [2, 3]),
        ("year>=2020", [4, 5]),
    ],
)
def test_where_takes_every_spelling_of_a_year(form, where, rows):
    assert kept(of_years(form.format(19), 2019, form.format(20), 2020), where=where) == rows


@pytest.mark.parametrize(
    ("years", "where", "rows"),
    [
        (["9/15/99", "9/15/00"], "year<2000", [2]),
        (["9/15/19", "9/15/20"], "year<=19", [2]),
        ([9, 10, 70, 120], "year<=70", [2, 3, 4]),  # years that are only numbered
        ([0, 1995, 2005], "year>0", [3, 4]),
        ([0, 1995, 2005], "year>1990", [3, 4]),  # a 0 for "unknown" is not the year 2000
    ],
)
def test_a_range_of_years_adds_a_century_only_if_its_bound_has_one(years, where, rows):
    assert kept(of_years(*years), where=where) == rows


@pytest.mark.parametrize(
    ("years", "names"),
    [
        (["2019", "BY2019", "2020"], ["2019", "2019", "2020"]),
        (["19", "2019", "20"], ["19", "19", "20"]),
        (["2019-09-15", "2019-09-16", "2020-09-15"], ["2019", "2019", "2020"]),
        (["07", "07", "08"], ["07", "07", "08"]),
    ],
)
def test_by_year_keeps_together_what_was_read_as_one_year(years, names):
    records, _ = read(of_years(*years), by="year")
    assert records.groups.tolist() == [(name,) for name in names]


def test_dates_that_give_the_year_can_still_be_split_by_date():
    table = of_years("2019-09-15", "2019-09-16").replace("year", "date")
    records, _ = read(table, by="date", columns={"year": "date"})
    assert records.groups.tolist() == [("2019-09-15",), ("2019-09-16",)]


def test_a_year_that_lost_its_leading_zero_in_a_spreadsheet():
    assert kept(of_years(7, 8, 9, 10), where="year>=2008") == [3, 4, 5]
    assert kept(of_years(9, 2009, 10), where="year=2009") == [2, 3]


@pytest.mark.parametrize(
    ("years", "where", "is_noted"),
    [
        ([98, 99, 0, 1], "year>=1999", True),  # 0 may be 2000, or a code
        (["98", "99", "00", "01"], "year>=99", True),
        ([1998, 1999, 2000], "year>=99", True),
        ([20180901, 20200901], "year>=2020", True),
        (["2019-09-01", 43709], "year<2020", True),
        (["98", "99", "00", "01"], "year>=1999", False),
        ([1938, 2020], "year>=1999", False),
        ([1, 2, 3, 12], "year<=3", False),
        ([18, 19, 20], "year<=19", False),
    ],
)
def test_a_range_is_noted_if_its_years_may_not_be_in_order(years, where, is_noted):
    _, notes = read(of_years(*years), where=where)
    assert any("were compared as plain numbers" in note for note in notes) == is_noted


@pytest.mark.parametrize("header", ["BY", "Brood", "Jahr"])
def test_where_reads_years_under_a_header_that_only_may_mean_years(header):
    table = of_years(9, 10, 2010, 11).replace("year", header)
    assert kept(table, where=f"{header}<2011") == [2, 3, 4]
    assert kept(table, where=f"{header}=2010") == [3, 4]
