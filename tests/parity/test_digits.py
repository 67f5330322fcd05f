"""When a printed or typed number agrees, each rule at its boundary."""

import math

import numpy as np
import pytest

from r_reference.cases import digits
from r_reference.cases.digits import DIFFERENT, NOT_CHECKED, NOT_CHECKED_SHORTENED, SAME, WITHIN
from r_reference.cases.functions import Case

NAN, INF = math.nan, math.inf


@pytest.mark.parametrize(
    ("word", "significant", "value", "half"),
    [
        ("0.88", 0, 0.88, 0.005),
        ("-0.880", 0, -0.88, 0.0005),
        ("12", 0, 12, 0.5),
        ("0", 0, 0, 0.5),
        ("1.25e-03", 0, 0.00125, 5e-6),
        ("1.2E4", 0, 12000, 500),
        ("88.5%", 0, 0.885, 0.0005),
        ("0.88", 4, 0.88, 5e-5),
        ("-250", 7, -250, 5e-5),
        ("1234.5", 2, 1234.5, 0.05),
        ("0", 7, 0, 1e-13),
        ("0.300000000000000000", 0, 0.3, 3e-14),  # where R's own digits are noise
    ],
)
def test_a_word_stands_for_half_a_unit_of_its_last_digit(word, significant, value, half):
    found = [digits.agrees(word, value + x * half, significant) for x in (-1.03, -0.97, 0.97, 1.03)]
    assert found == [False, True, True, False]


@pytest.mark.parametrize(
    ("word", "ours", "agrees"),
    [
        ("0.88", 0.8849, True),
        ("0.88", 0.8851, False),
        ("0.88", 0.8749, False),
        ("1.5e-3", 0.001549, True),
        ("1.5e-3", 0.001551, False),
        ("87.7%", 0.8776, False),
        ("NA", NAN, True),
        ("NA", 0.5, False),
        ("0.5", NAN, False),
        ("Inf", -INF, False),
        ("TRUE", 1.0, True),
        ("TRUE", 0.0, False),
        ("FALSE", 1.0, False),
    ],
)
def test_half_a_unit_of_the_last_digit_is_allowed_and_no_more(word, ours, agrees):
    assert digits.agrees(word, ours) is agrees


def test_words_that_are_no_numbers_agree_only_with_their_own_value():
    words = {"NA": NAN, "NaN": NAN, "Inf": INF, "-Inf": -INF, "TRUE": 1, "FALSE": 0, "7": 7}
    for word, own in (words | {"seven": None}).items():
        for value in (NAN, INF, -INF, 1, 0, 7, 0.75, 0.25, -1):
            assert digits.agrees(word, value) == (value is own or value == own), (word, value)


@pytest.mark.parametrize(
    ("archived", "today", "outcome"),
    [
        ("1e+05", "100000", SAME),
        ("NA", "NaN", SAME),
        ("NA", "0.5", DIFFERENT),
        ("0.5", "NA", DIFFERENT),
        ("TRUE", "TRUE", SAME),
        ("TRUE", "FALSE", DIFFERENT),
        ("TRUE", "1", DIFFERENT),
        ("0", "FALSE", DIFFERENT),
        ("NULL", "NULL", SAME),
        ("NULL", "0", DIFFERENT),
        ("0", "NULL", DIFFERENT),
        ("1.00000000000005", "1", SAME),
        ("1.0000000000002", "1", DIFFERENT),
        ("0.880", "0.8802471", NOT_CHECKED_SHORTENED),
        ("0.8802", "0.8802471", NOT_CHECKED_SHORTENED),
        ("0.8803", "0.8802471", DIFFERENT),
        ("0.88", "0.8802471", DIFFERENT),
        ("0.0088", "0.008802471", DIFFERENT),
        ("8.8e-11", "8.802471e-11", DIFFERENT),
        ("0.8802471", "0.880", DIFFERENT),
        ("0.881", "0.880", DIFFERENT),
        ("0.123456789012345", "0.123456789012346", SAME),
        ("0.123456789012", "0.123456789013", DIFFERENT),
        ("1", "0.997", DIFFERENT),
        ("0.881", "0.8802471", DIFFERENT),
        ("0.8802471", "0.88", DIFFERENT),
        ("2,600", "2,600", SAME),
        ("2,600", "2,601", DIFFERENT),
        ("2,600", "2", DIFFERENT),
        ("2", "2,600", DIFFERENT),
        ("0.880-0.95", "0.8802-0.95", NOT_CHECKED_SHORTENED),
        ("0.880-0.95", "0.8802-0.96", DIFFERENT),
        ("", "", DIFFERENT),
    ],
)
def test_a_number_that_r_printed_then_and_now(archived, today, outcome):
    assert digits.compare_figures(archived, today) == outcome


def test_chance_allows_five_deviations_three_steps_and_the_rounding():
    runs = np.array([94.0, 98, 100, 108])  # a mean of 100, an SD of 5.888, and a least step of 2
    words = {"135.4": WITHIN, "135.5": DIFFERENT, "64.6": WITHIN, "64.5": DIFFERENT}
    words |= {"1.4e2": WITHIN, "136": DIFFERENT, "NA": NOT_CHECKED, "word": NOT_CHECKED}
    assert {word: digits.by_chance(word, runs)[0] for word in words} == words
    assert digits.by_chance("100", runs)[1] == "64.56 to 135.4"
    assert digits.by_chance("1", np.array([1, NAN]))[0] == NOT_CHECKED
    assert [digits.by_chance(x, np.ones(3))[0] for x in ("1", "0.99")] == [WITHIN, NOT_CHECKED]


def test_an_unseeded_call_is_run_a_hundred_times_unless_that_is_too_long(monkeypatch):
    monkeypatch.setattr(digits, "in_python", lambda name: lambda **_: {})
    sizes = [(500_000, 1), (500_001, 1), (250_000, [1] * 4), (250_001, [1] * 4)]
    runs = [digits.many_runs(Case("rrs2.monte", {"NSIM": x, "n": n})) for x, n in sizes]
    assert list(map(len, runs)) == [100, 0, 100, 0]
