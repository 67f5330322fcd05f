"""Rows that are no data: totals in `port.files.summaries`, and remarks in `port.files.body`."""

import io
import json

import pytest
from helpers.table_files import (
    CLEAN,
    COUNTS,
    EXPECTED,
    FISH,
    HEADER,
    OF_COUNTS,
    assert_read,
    csv,
    estimate,
    groups,
    json_of,
    parents,
    read_columns,
    source,
)
from helpers.table_rows import PARENTS, TAGS, YEARS, kept, read
from hypothesis import given, strategies

from port import PortWarning, tables
from port.support.notes import collecting

READ = {
    "fish called Max": (parents("id,year,origin,n,mates", "Max {i},{},{},{},{i}"), 1, None),
    "summed years": (
        csv(HEADER, *COUNTS, [6096, 210, 150, 144, 90]),
        OF_COUNTS,
        "row 5: a total",
    ),
    "total on top": (
        csv(HEADER, ["2031-33", 210, 150, 144, 90], *COUNTS),
        OF_COUNTS,
        "row 2: a total",
    ),
    "subtotal": (
        csv(HEADER, *COUNTS[:2], ["2031/2032", 140, 120, 134, 76], COUNTS[2]),
        OF_COUNTS,
        "row 4",
    ),
    "statistics": (
        csv(HEADER, *COUNTS, ["Mittel", 70, 50, 48, 30], ["Max", 90, 80, 70, 55]),
        OF_COUNTS,
        "rows 5, 6: a total",
    ),
    "totals of parents": (parents() + "2031 total,W,24\nTotal,,44\n", 1, "rows 16, 17: a total"),
    "periods in totals": (
        "year,origin,spawners,n\n2031,W,4,8\n2031,H,2,4\n2032,W,1,1\n2032,H,9,9\n2031-32,W,5,9\n2031-32,H,11,13\n",
        1,
        "rows 6, 7: a total",
    ),
}


@pytest.mark.parametrize("name", READ)
def test_read_rightly(name):
    assert_read(*READ[name])


REFUSED = {
    "stacked tables": (parents() + "\nMales\n" + parents(), "row 17: 'Males' heads"),
    "stacked with no gap": (parents() + "Males,,\n" + csv(*FISH), "row 16: 'Males' heads"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_refused_with_the_remedy(name):
    with pytest.raises(tables.TableError, match=REFUSED[name][1]):
        estimate(REFUSED[name][0])


THREE = YEARS + "2020,30,50,70,90|"


@pytest.mark.parametrize(
    ("table", "left_out"),
    [
        (YEARS + "2018-2019,24,46,68,90", [4]),
        (YEARS + "2018-2019,24,46,68,91", []),
        (YEARS + "2018-2019,24,46,68,45", []),  # a count among the others is no sum
        (THREE + "2018-19,24,46,68,90|2019 to 2020,44,76,108,140", [5, 6]),
        (THREE + "2018-19,44,76,108,140", []),
        (THREE + "2018+2019,24,46,68,90", [5]),
        (THREE + "2018 total,10,20,30,40", [5]),
        (THREE + "2016-17,54,96,138,180", [5]),
        (THREE + ",54,96,138,180", [5]),
        (THREE + "6057,54,96,138,180", [5]),  # the years were summed too
        ("year,Sw,Sh,nw,nh|1,1,2,3,4|2,1,2,3,4|3,2,4,6,8", []),
        ("year,Sw,Sh,nw,nh|2,1,2,3,4|3,1,2,3,4|5,2,4,6,8", [4]),
        ("year,Sw,Sh,nw,nh|2,1,2,3,4|3,1,2,3,4|6,2,4,6,8", []),
        ("year,Sw,Sh,nw,nh|3,1,2,3,4|4,1,2,3,4|6,2,4,6,8", []),
        (THREE + "a,18,32,46,60|b,11,16,21,26|c,10,20,30,40", [5]),  # mean, SD, least
        (THREE + "SD,11,16,21,26|MIN,10,20,30,40|Median,14,26,38,50", [5, 6, 7]),  # no years
        (THREE + "a,18,32,46,61", []),
        (THREE + "a,10,26,70,40", []),
        (THREE + "Mean,1,1,1,1|Total,,,,", [5, 6]),
        ("year,Sw,Sh,nw,nh|Total,1,2,3,4", []),
        (TAGS + "Total,30,0.2", [4]),
        (TAGS + "Total,30,0.6", [4]),
        (TAGS + "Total,30,0.8", [4]),
        (TAGS + "Total,30,", [4]),
        (TAGS + "Total,30,0.19", []),
        (TAGS + "Total,30,0.61", []),
        (TAGS + "Total,31,0.4", []),
        (TAGS + "Total,15,0.4", []),
        (TAGS + "Total,,", [4]),
        (TAGS + "Mean,15,0.405", [4]),
        (TAGS + "Mean,15,0.406", []),
        (TAGS + "SUM,30,0.4", []),
        (TAGS + "TOTAL,30,0.4", [4]),
        (TAGS + "AVG,15,0.4", []),
        (TAGS + "Min,10,0.2", []),
        (TAGS + "C,30,0.4", []),
        (TAGS + "A + B,30,0.4", [4]),
        (TAGS + "C,1,0.4|A+B+C,31,0.4|A+C,11,0.3", [5, 6]),
        (TAGS + "A+D,30,0.4", []),
        ("hatchery,x1,lambda|A,10,0.2|B,21,0.6|Mean,16,0.4", [4]),
        ("hatchery,x1,lambda|A,0,0.2|B,0,0.6|Total,0,0.4", []),
        ("hatchery,x1,lambda|A,7,0.2|Total,7,0.2", [3]),
        ("hatchery,x1,lambda|A,7,0.2|Min,7,0.2", []),
        (TAGS + "Sum,30,0.4|C,1,0.4|D,2,0.4|Total,3,0.4|E,5,0.1|All,38,0.4", [4, 7, 9]),
        (TAGS + "Sum,3,0.4|C,1,0.4|D,2,0.4|Total,9,0.1|E,4,0.1|F,5,0.1", [4, 7]),
        (TAGS + "Sum,9,0.1|C,1,0.4|D,2,0.4|Total,30,0.4|E,4,0.1|F,5,0.1", []),
        ("hatchery,x1,lambda|Total,3,0.4|C,1,0.4|D,2,0.4|Sum,9,0.1|E,4,0.1|F,5,0.1", [2, 5]),
        (PARENTS + "2018,Total,4|Total,W,99|2018,W,Mean", [6, 7, 8]),
        (PARENTS + "2018-2019,H,6", [6]),
        (PARENTS + "2018-2019,H,7", []),
        (PARENTS + "x,W,3", []),
        (PARENTS + ",,9", [6]),
        ("site,origin,offspring|a,W,1|b,W,2|c,H,5|Total,W,3", []),
        ("id,origin,offspring|a,W,1|b,W,2|c,H,5|Total,W,3", [5]),
        ("site,origin,offspring,fish|a,W,1,4|b,W,2,4|c,H,5,4|Total,W,3,8", [5]),
        ("site,origin,offspring|a,W,1|b,W,2|c,H,5|SD,,2.1", [5]),
        ("site,origin,offspring|a,W,1|b,W,2|c,H,5|Total,H,5", []),
        ("site,origin,offspring|a,W,1|b,W,2|c,H,5|Sum,W,3|Sum,W,3", []),
        ("site,origin,offspring|a,W,1|b,W,2|c,H,5|Max,W,3", []),
        ("site,origin,offspring|a,W,1|b,W,2|c,H,5|Mean,,7", [5]),
        ("site,year,Sw,Sh,nw,nh|a,2018,1,2,3,4|b,2019,1,2,3,4|Total,,9,9,9,9", [4]),
        ("site,origin,offspring,fish|a,W,1,4|b,W,2,4|c,H,5,4|Total,W,3,9", []),
        # Remarks and repeated headers
        (YEARS + "# checked|* twice|Source: us", [4, 5, 6]),
        (YEARS + "|checked|twice|2020,1,2,3,4", [4, 5, 6]),
        (YEARS + "|YEAR,sw,sh,nw,nh|checked|2020,1,2,3,4", [4, 5, 6]),
        (PARENTS + "later|2020,W,1", [6]),
    ],
)
def test_summaries_and_remarks(table, left_out):
    records, notes = read(table)
    rows = range(2, table.count("|") + 2)
    assert [row for row in rows if row not in records.numbers] == left_out
    assert bool(notes) == bool(left_out)
    blank = table.count("||")
    assert sum(records.accounts[0].left_out.values()) == len(left_out) - blank


@pytest.mark.parametrize(("suspects", "is_left_out"), [(500, True), (501, False)])
def test_the_numbers_of_at_most_500_summaries_are_looked_into(suspects, is_left_out):
    rows = "|".join(f"x{n} total,{30 + n},0.4" for n in range(suspects))
    assert (4 not in kept(TAGS + rows)) == is_left_out


@pytest.mark.parametrize(
    "row",
    [
        "Total,2263,551,162,4",
        "TOTAL:,,,,",
        "All years,1,1,1,1",
        ",2263,551,162,4",
        "Gesamt,2263,551,162,4",
        "Source: our survey",
        "year,Sw,Sh,nw,nh",
    ],
)
def test_rows_that_are_not_data_are_left_out_with_a_note(row):
    columns, notes = read_columns(CLEAN + row)
    assert columns == EXPECTED
    assert "row 4" in notes


@pytest.mark.parametrize(
    ("row", "is_data"),
    [
        ("MIN,9,.25,.5", True),
        ("MIN,4,.5,.4", True),
        ("MIN,4,.25,.4", True),
        ("All other,11,.5,.5", True),
        ("Strays (pooled),11,.5,.5", True),
        ("Total,11,.25,.5", True),
        ("Total,11,.8,.5", True),
        ("Total,12,.6,.5", True),
        ("Total,11,.6,.5", False),
        ("Total,11,,", False),
        ("Mean,5.5,.625,.45", False),
        ("Mean,6.5,.625,.45", True),
    ],
)
def test_only_its_label_and_all_its_numbers_make_a_row_a_summary(row, is_data):
    with collecting():
        table = tables.read(source(f"hatchery,Nhos,lambda,pcwt\nA,7,.75,.5\nB,4,.5,.4\n{row}\n"))
    assert len(table) == 2 + is_data


@pytest.mark.parametrize("date", ["2031-10-05", "2031/10/05", "2031-10-05 08:30"])
def test_a_parent_with_a_date_among_years_is_no_total(date):
    records = read(f"year,origin,offspring|2031,W,1|2031,W,2|{date},W,3|2031,H,0")[0]
    assert records.lists()["offspring"] == [1, 2, 3, 0]


def test_a_group_called_total_is_data():
    assert estimate(groups("Fry", "Total"), by="g") == (pytest.approx([0.25, 1.5]), "")


def test_subtotals_of_groups_are_left_out():
    rows = [["A", 1, 9, 9, 8, 2], ["A", 2, 9, 9, 4, 1], ["B", 1, 5, 5, 2, 2], ["B", 2, 5, 5, 3, 3]]
    totals = [["Total", 1, 14, 14, 10, 4], ["Total", 2, 14, 14, 7, 4]]
    found, notes = estimate(csv(["g", *HEADER], *rows, *totals), by="g")
    assert (found, "rows 6, 7: a total" in notes) == (pytest.approx([0.25, 1]), True)


def test_a_remark_between_parents_does_not_stop_the_run():
    found, notes = estimate(parents() + "\nflood here\n" + csv(*FISH))
    assert (found, "are pooled" in notes) == ([pytest.approx(1)], True)


CODES = "MIN MAX SE SD CV SUM ALL TOT AVG Min Max Median Count Range A B \u226460 \u226560"
OTHER_NAMES = [*CODES.split(), "All other", "Strays (pooled)", "Total Creek"]
SUMMARIES = ["Total", "All", "Sum", "Both", "Pooled", "A+B", "Mean"]
some_names = strategies.lists(
    strategies.sampled_from([*OTHER_NAMES, *SUMMARIES]), min_size=3, max_size=3, unique_by=str.lower
)
small_counts = strategies.lists(strategies.integers(0, 4), min_size=3, max_size=3)


def is_a_summary(name, count, others):
    """Whether a row is called a total or a mean, and is the total or mean of others."""
    is_total = count in (*others, sum(others))
    is_mean = abs(count - sum(others) / 2) <= 0.5
    return name in SUMMARIES and (is_total or is_mean)


@given(some_names, small_counts)
def test_renaming_hatcheries_loses_only_a_row_that_is_shown_to_be_a_summary(names, counts):
    rows = dict(zip(names, counts, strict=True))
    text = csv(["hatchery", "x1", "lambda", "pcwt"], *([*row, 1, 1] for row in rows.items()))
    with collecting():
        left = set(tables.read(source(text))["hatchery"])
    for name in rows.keys() - left:
        others = [count for other, count in rows.items() if other != name]
        assert is_a_summary(name, rows[name], others)


@given(some_names)
def test_renaming_groups_changes_nothing(names):
    assert estimate(groups(*sorted(names[:2])), by="g")[0] == pytest.approx([0.25, 1.5])


@pytest.mark.parametrize(("code", "count"), [("MIN", 3), ("MAX", 9), ("AVG", 6), ("SUM", 12)])
def test_a_code_is_data_and_at_most_a_doubt(cli, code, count):
    text = f"hatchery,x1,x2,Eu\nA,3,0,20\nB,9,0,20\n{code},{count},0,20\n"
    line = "phos-estimate a.csv --lambda 1 --pcwt 1"
    found = json_of(cli, line, text)
    assert found["phos"] == pytest.approx((12 + count) / (32 + count))
    assert f"--where 'hatchery!={code}'" in found["stderr"]
    by_river = json_of(cli, f"{line} --by river", text.replace("hatchery", "river"))
    assert [row["river"] for row in by_river["rows"]] == sorted(["A", "B", code])
    assert "--where" not in by_river["stderr"]


def test_a_parent_called_total_in_an_unused_column_is_a_doubt():
    found, notes = estimate("site,origin,offspring\na,W,1\nb,W,8\nc,H,6\nTotal,W,9\n")
    assert (found, "where='site!=Total'" in notes) == ([pytest.approx(1)], True)


def test_total_lines_of_a_table_of_family_sizes():
    text = "origin,offspring,Freq\nW,0,1\nW,5,1\nW,Total,2\nH,0,3\nH,2,1\nH,Total,4\n"
    assert estimate(text)[0] == [pytest.approx(0.2)]


def test_a_total_of_two_years_that_are_not_neighbours():
    found, notes = estimate(csv(HEADER, *COUNTS, ["2031+2033", 160, 70, 80, 35]))
    assert (found, "row 5: a total" in notes) == ([OF_COUNTS], True)


def test_data_that_look_like_totals_stay(cli, folder):
    (folder / "a.csv").write_text("year,Sw,Sh,n\nT1,50,50,90\nT2,50,50,90\nT3,100,100,180\n")
    found = json.loads(cli("power a.csv --rrs 0.8 --format json").stdout)
    assert found["n"] == [90, 90, 180]
    text = "scenario,n\n300 total,300\ntotal of 100,100\nall,200\nmean,200\n"
    assert len(tables.batch("rrs", io.StringIO(text))) == 4


def test_a_hatchery_is_a_total_only_if_its_name_and_its_numbers_say_so():
    def read(data):
        with collecting():
            return tables.read(source(data)).to_dict("list")

    text = "hatchery,x1,lambda,pcwt\nA,5,.5,.5\nB,6,.5,.5\n"
    for label, count in (("Both sites", 2), ("A + B", 2), ("C", 3), ("SE Fork", 3)):
        assert len(read(f"{text}{label},11,.5,.5\n")["x1"]) == count
    assert len(read(f"{text}All Saints,6,.5,.5\n")["x1"]) == 3


def test_notes_reach_python_users_as_one_warning():
    with pytest.warns(PortWarning, match="rows 4, 5: a total or other summary") as caught:
        tables.read(io.StringIO(CLEAN + "Total,1,1,1,1\nMean,1,1,1,1"))
    assert len(caught) == 1


@pytest.mark.parametrize("period", ["1999-00", "1999-2000"])
def test_a_total_over_the_turn_of_a_century(period):
    years = "year,Sw,Sh,nw,nh|1998,7,9,11,13|1999,10,20,30,40|2000,14,26,38,50|"
    assert kept(f"{years}{period},24,46,68,90") == [2, 3, 4]
