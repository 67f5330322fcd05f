"""How each archived number is paired with one that R prints today."""

import pytest
from helpers.consoles import numbered

from r_reference.archive import alignment
from r_reference.cases import digits


@pytest.mark.parametrize(
    ("archived", "today", "paired"),
    [
        ("[1] 1 2\n[3] 3", "[1] 1 2 4", ["1", "2", "4"]),
        ("1 2\n5 6", "1 2\n3 4\n5 6", ["1", "2", "5", "6"]),
        ("1 2\n9\n5", "1 2\n5", ["1", "2", None, "5"]),
        ("2", "1 2", [None]),
    ],
)
def test_numbers_are_paired_by_place(archived, today, paired):
    assert [x.today or None for x in alignment.pairs(numbered(archived), numbered(today))] == paired


@pytest.mark.parametrize(
    ("archived", "today", "expected"),
    [
        ("1 2\n3", "4\n5 6", ["4", "5", "6"]),
        ("1\n2\n3", "2\n3\n4", ["2", "3", "4"]),
        ("1e+05\n3", "7\n100000\n8 9\n3", ["100000", "3"]),
        ("1\n7 7\n2\n5", "1\n2\n6", ["1", None, None, "2", "6"]),
        ("1\n7 7", "1\n8", ["1", None, None]),
        ("1\n7", "1\n8 8", ["1", None]),
        ("NULL\n1", "2\nNULL\n1", ["NULL", "1"]),
        ("1", "", [None]),
    ],
)
def test_which_number_of_today_an_archived_one_meets(archived, today, expected):
    assert [
        x.today or None for x in alignment.pairs(numbered(archived), numbered(today))
    ] == expected


def test_a_range_or_a_number_with_thousands_is_one_figure():
    text = numbered("-1 -2 1,263,000 4,5 1234,567 8 900\n-3 0.4-0.6 5%-9% -0.4--0.2 7-TRUE")
    figures = "-1 -2 1,263,000 4 5 1234 567 8 900 -3 0.4-0.6 5%-9 -0.4--0.2 7-TRUE".split()
    expected = [(1 + (n >= 9), x, x) for n, x in enumerate(figures)]
    assert list(alignment.pairs(text, text)) == expected


@pytest.mark.parametrize(
    ("archived", "today", "rows"),
    [
        ("CI 0.459-0.589", "CI 0.459-0.588", [("0.459-0.589", "0.459-0.588", "DIFFERENT")]),
        ("2011-2012", "2011-2012", [("2011-2012", "2011-2012", "reproduced")]),
        ("45%-58%", "46%-58%", [("45%-58", "46%-58", "DIFFERENT")]),
        ("-0.4--0.2", "-0.4--0.2", [("-0.4--0.2", "-0.4--0.2", "reproduced")]),
        ("-0.4--0.2", "-0.4-0.2", [("-0.4--0.2", "-0.4-0.2", "DIFFERENT")]),
        ("-0.4-0.2", "-0.4--0.2", [("-0.4-0.2", "-0.4--0.2", "DIFFERENT")]),
        ("0.4-0.5", "0.4 0.5", [("0.4-0.5", "0.4 0.5", "DIFFERENT")]),  # a sign, in fixed widths
        ("1 -2", "1 2", [("1", "1", "reproduced"), ("-2", "2", "DIFFERENT")]),
        ("of 2,600", "of 2,500", [("2,600", "2,500", "DIFFERENT")]),
        ("1,002,600.5", "7,002,600.5", [("1,002,600.5", "7,002,600.5", "DIFFERENT")]),
        ("-2,600", "2,600", [("-2,600", "2,600", "DIFFERENT")]),
        ("2,600", "none", [("2,600", "", "DIFFERENT")]),
        ("2,60", "2,60", [("2", "2", "reproduced"), ("60", "60", "reproduced")]),
    ],
)
def test_ranges_and_thousands_are_shown_as_printed(archived, today, rows):
    pairs = alignment.pairs(numbered(archived), numbered(today))
    assert [
        (x.archived, x.today, digits.compare_figures(x.archived, x.today)) for x in pairs
    ] == rows


def test_the_width_is_just_past_the_longest_aligned_line():
    texts = ["[1] 1 2 3 4 5\n" + "a b " * 9, "a  b c d e f g\n 1", "a b " * 5, "1", "1" * 20_000]
    assert [alignment.fitting_width(numbered(x)) for x in texts] == [14, 15, 21, 10, 10_000]
