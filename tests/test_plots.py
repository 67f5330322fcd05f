"""What the figures show."""

import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure

from port import examples, plots, rrs, rrs2, study


@pytest.fixture
def ax():
    return Figure().subplots()


def line(ax, start):
    (found,) = [each for each in ax.lines if each.get_label().startswith(start)]
    return found.get_xydata()


@pytest.mark.parametrize(("ratio", "n"), [(0.8, 639), (1.2, 953)])
def test_figure_1_of_the_rrs2_report(ax, ratio, n):
    assert plots.power_by_n(study.sample_size(200, 200, ratio), ax) is ax
    sizes, powers = line(ax, "Asymptotic").T
    assert sizes.min() <= 100 < 1000 <= sizes.max()
    assert powers == pytest.approx(rrs.rrs(n=sizes, delta=np.log(ratio)).power)
    assert line(ax, f"n = {n}")[0] == pytest.approx([n, 0.8], abs=0.001)


def test_figure_2_of_the_rrs2_report(ax):
    plots.power_by_years(study.years_needed(200, 200, 100, 0.8), ax)
    expected = [[k, rrs2.main([200] * k, [200] * k, [100] * k).power] for k in range(1, 11)]
    assert line(ax, "Asymptotic") == pytest.approx(np.array(expected))
    assert line(ax, "7 years")[0] == pytest.approx(expected[6])


def test_a_design_of_unlike_years_lies_on_its_curve(ax):
    found = study.power([200, 50], [100, 300], [800, 200], 0.8, method="exact")
    plots.power_by_n(found, ax)
    assert dict(line(ax, "Exact"))[1000] == found.power


def test_rrs_by_year_shows_every_interval_on_a_log_axis():
    fit = study.estimate_rrs(**examples.pink_salmon("stockdale"), year=examples.YEARS)
    ax = plots.rrs_by_year(fit)
    pyplot.close(ax.figure)
    assert ax.get_yscale() == "log"
    assert [label.get_text() for label in ax.get_xticklabels()] == ["2013", "2014", "Pooled"]
    assert {fit.ci, *(year.ci for year in fit.years)} <= {
        tuple(each.get_ydata()) for each in ax.lines
    }


def test_open_intervals_end_in_arrows(ax):
    plots.rrs_by_year(study.estimate_rrs([9] * 3, [9] * 3, [5, 0, 0], [0, 5, 0]), ax)
    ends = {each.get_marker(): each.get_ydata() for each in ax.lines}
    assert (ends["v"][0], ends["^"][0]) == ax.get_ylim()


@pytest.mark.parametrize("rate", ["theta", "lambda_", "pcwt"])
def test_the_cv_curve_crosses_the_target_at_the_answer(ax, rate):
    found = study.phos_design(200, [100, 100], 0.25, [0.75, 0.25], [0.5, 0.9], 0.22, rate)
    plots.phos_cv(found, ax)
    assert dict(line(ax, "CV"))[found.rate] == pytest.approx(line(ax, "Target")[0, 1])
    assert rate.rstrip("_") in ax.get_xlabel()


def test_the_wrong_result_is_named(ax):
    with pytest.raises(study.InputError, match="must be a YearsNeeded"):
        plots.power_by_years(study.sample_size(200, 200, 0.8), ax)


def test_parents_are_drawn_with_the_intervals_that_hold(ax):
    fit = study.estimate_rrs_from_parents(examples.pink_salmon_parents())
    drawn = {tuple(each.get_ydata()) for each in plots.rrs_by_year(fit, ax).lines}
    assert {fit.family_ci, *(year.family_ci for year in fit.years)} <= drawn
    assert fit.ci not in drawn


def test_years_that_differ_have_no_pooled_point(ax):
    plots.rrs_by_year(study.estimate_rrs(**examples.pink_salmon()), ax)
    assert [label.get_text() for label in ax.get_xticklabels()] == ["1", "2"]


def test_the_ceiling_is_drawn_even_when_it_is_the_reason_for_no_answer(ax, cli, folder):
    plan = study.sample_size(200, 200, 0.7, family_cv=1)
    assert line(plots.power_by_n(plan, ax), "Ceiling")[0, 1] == plan.ceiling
    assert cli("sample-size --Sw 200 --Sh 200 --rrs 0.8 --family-cv 2 --plot a.svg").exit_code == 1
    assert "Ceiling with these parents" in (folder / "a.svg").read_text("utf-8")
