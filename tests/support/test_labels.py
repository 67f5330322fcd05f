"""The spellings of a label: `port.support.labels`."""

from itertools import combinations

import pytest

from port.support import labels

WITH_CENTURY = ["2019", "2019.0", "BY2019", "2019*", "2019-10-05"]
WITHOUT = ["19", "'19", "10/5/19"]


@pytest.mark.parametrize("pair", list(combinations(WITH_CENTURY + WITHOUT, 2)), ids=" and ".join)
def test_any_two_spellings_of_a_year_are_one_year(pair):
    years, _ = labels.parents_years([*pair, "2020"])
    one, other = pair
    assert years[one] == years[other] != years["2020"]
