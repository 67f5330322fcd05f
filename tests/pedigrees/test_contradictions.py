"""Repeated and contradictory offspring, and the options that get past them."""

import pytest
from helpers.tallying import (
    FISH,
    LIKELY,
    PLAIN,
    UNSEXED,
    counted,
    counts,
    following,
    refusal,
    rows_of,
    run,
)

ONE_A_ROW = "offspring,parent,probability|"


@pytest.mark.parametrize(
    ("pedigree", "expected"),
    [
        (LIKELY + "u,A,X,0.2|u,B,Y,0.3|v,A,Y,0.1", "ABYY"),
        (LIKELY + "u,A,X,0.51|u,B,Y,0.51", None),  # both are more likely than not
        (LIKELY + "u,A,X,0.5|u,B,Y,0.524", "BY"),
        (LIKELY + "u,A,X,0.5|u,B,Y,0.526", None),
        (LIKELY + "u,A,X,0.5|u,A,Y,0.6", None),
        (LIKELY + "u,A,X,0.5|u,B,X,0.6", None),
        (LIKELY + "u,A,X,0.9|u,A,X,0.9", "AX"),
        (LIKELY + "u,A,,0.9|u,,X,0.51", "AX"),
        (LIKELY + "u,A,,0.9|u,,X,0.5", "A"),
        (LIKELY + "u,,,0.6|u,A,X,0.4|v,B,,1", "B"),
        (UNSEXED + "u,A,X,0.9|u,X,A,0.9", "AX"),
        (UNSEXED + "u,A,X,0.9|u,Y,B,0.4", None),
        (ONE_A_ROW + "u,A,0.2|u,B,0.4|u,X,0.3", "BX"),
        (ONE_A_ROW + "u,A,1|u,X,1|u,B,0.02", "AX"),
        (ONE_A_ROW + "u,A,1|u,X,1|u,B,0.03", None),
        (PLAIN + "u,A,|u,,X|u,A,X", "AX"),
        (PLAIN + "u,A,|u,B,", None),
        (PLAIN + "u,,X|u,,Y", None),
        (PLAIN + "u,A,A", None),
        (PLAIN + "u,A,|u,,A", None),
        (PLAIN + "u,A,X|v,X,A", "AAXX"),
        (PLAIN + "u,Z,Z|v,A,", "A"),
        (PLAIN + "A,A,X", None),
        (PLAIN + "u,B,Y|X,A,X", None),
        (PLAIN + "A,B,X|u,A,Y", "ABXY"),
        ("offspring,parent|u,A|u,B", "AB"),
        ("offspring,parent|u,A|u,B|u,X", None),
        ("offspring,candidate id|u,A|u,B", "AB"),
        ("offspring,parent1,parent2|u,A,A", None),
        ("offspring,parent1,parent2|u,A,|u,,A", "A"),
        (PLAIN + "9.85121E+14,A,X|9.85121E+14,A,X", None),
        (PLAIN + "9.85121E+14,A,X|u,A,X|u,A,X", "AAXX"),
    ],
)
def test_alternatives_repeats_and_contradictions(pedigree, expected):
    if expected:
        assert counted(pedigree) == expected
        return
    assert refusal(pedigree).places
    if "E+14" not in pedigree:
        other = "|t,Y" + "," * ("father" in pedigree or "parent2" in pedigree)
        table = run(pedigree + other + ",1" * ("probability" in pedigree), drop_conflicts=True)[0]
        assert (table.attrs["filtered"], table["offspring"][0]) == (1, 0)


@pytest.mark.parametrize("probability", [",0.99", ""])
def test_offspring_numbered_anew_each_year(probability):
    header = "offspring,tank,caught,mother" + (probability and ",probability")
    lines = ["1,t,2023,A", "2,u,2023,A", "1,u,2024,B", "3,u,2024,B"]
    pedigree = "\n".join([header, *(line + probability for line in lines)])
    error = refusal(pedigree)
    assert rows_of(error) == [2, 4]
    assert ("add up to more than 1" in str(error)) == bool(probability)
    assert following(error, pedigree) == {
        "offspring_key='caught'": [2, 2, 0, 0],
        "drop_conflicts=True": [1, 1, 0, 0],
    }
    table, notes = run(pedigree, drop_conflicts=True)
    assert (table.attrs["filtered"], len(notes)) == (1, 1)


def test_offspring_with_one_id_are_different_fish_under_a_key():
    files = [("a", PLAIN + "1,A,"), ("a", PLAIN + "1,B,")]
    assert counted(files, offspring_key="file") == "AB"
    assert [str(x) for x in refusal(files).remedies][:1] == ["offspring_key='file'"]
    rows = run(files, offspring_key="file", per_offspring=True)[0]
    assert rows[["mother", "key_1"]].to_numpy().tolist() == [["A", "1"], ["B", "2"]]
    fish = "id,origin|7,W|A,H"
    assert counted(PLAIN + "7,7,", fish, offspring_key="file") == "7"
    assert rows_of(refusal(PLAIN + "7,7,|A,A,", fish, offspring_key="file")) == [3]


def test_a_column_that_does_not_tell_the_fish_apart_is_not_offered():
    for cells in (["x", "x", "y"], ["x", "", "y"], ["51", "60", "72"]):
        pedigree = "offspring,mother,note\n1,A,{}\n1,B,{}\n1,A,{}\n".format(*cells)
        assert [x.name for x in refusal(pedigree).remedies] == ["drop_conflicts"]


def test_rival_rows_are_sent_to_the_column_that_ranks_them():
    pedigree = "offspring,mother,Post.\nu,B,0.03\nu,A,0.97\n"
    ways = following(refusal(pedigree), pedigree)
    assert ways["columns={'probability': 'Post.'}"] == [1, 0, 0, 0]
    pedigree = "offspring,Assigned mother,LOD\nu,B,2\nu,A,15\n"
    assert "min_lod=..." in str(refusal(pedigree))
    assert run(pedigree, min_lod=5)[0]["offspring"].tolist() == [1, 0, 0, 0]


def test_a_repeat_without_contradiction_is_one_fish_and_a_doubt():
    pedigree = "offspring,run,mother\n1,spring,A\n1,fall,A\n2,fall,B\n"
    table, (note,) = run(pedigree)
    assert table["offspring"].tolist() == [1, 1, 0, 0]
    assert following(note, pedigree) == {"offspring_key='run'": [2, 1, 0, 0]}
    assert "1 offspring has more than one row: 'u'" in run("id,parent\nu,A\nu,A\nv,A\nv,X\n")[1][0]


@pytest.mark.parametrize(
    ("pedigrees", "is_noted"),
    [
        ([PLAIN + "u,A,|u,,X"], True),
        ([PLAIN + "u,A,X|v,A,X"], False),
        (["offspring,parent|u,A|u,X"], False),
        (["offspring,parent|u,A|u,A"], True),
        (["offspring,parent|u,A|u,X|u,"], True),
        (["offspring,mother|u,A", "offspring,father|u,X"], False),
        ([LIKELY + "u,A,X,0.95|u,B,Y,0.05"], False),
    ],
)
def test_an_offspring_with_more_rows_than_it_needs_is_noted(pedigrees, is_noted):
    assert len(run(pedigrees)[1]) == is_noted


def test_a_fish_is_neither_its_own_parent_nor_both_parents():
    pedigree = PLAIN + "u,A,A\nv,A,X\nB,B,Y\nw,XX,XX\nx,B,\nx,,B\n"
    error = refusal(pedigree)
    assert rows_of(error) == [2, 4, 6, 7]
    assert "row 4: a fish is its own parent" in str(error)
    assert following(error, pedigree) == {"drop_conflicts=True": [1, 0, 1, 0]}
    assert rows_of(refusal(PLAIN + "B,B,Y\n", offspring_key="file")) == [2]
    assert rows_of(refusal("id,parent 1,parent 2\nu,A,A\n")) == [2]


def test_offspring_and_parents_numbered_separately():
    pedigree, fish = PLAIN + "1,1,2\n2,1,3\n", "id,origin\n1,W\n2,W\n3,H\n"
    table, notes = run(pedigree, fish)
    assert table["offspring"].tolist() == [2, 1, 1]
    assert "the same number as its parent: '1'" in notes[0]
    pedigree, fish = PLAIN + "10001,10001,10002\n", "id,origin\n10001,W\n10002,H\n"
    assert following(refusal(pedigree, fish), pedigree, fish)["offspring_key='file'"] == [1, 1]


def test_a_mother_of_some_and_father_of_others():
    pedigree = PLAIN + "u,A,X\nv,B,A\n"
    table, (note,) = run(pedigree)
    assert table["offspring"].tolist() == [2, 1, 1, 0]
    assert "the father of others: 'A'." in note
    assert "a female and a male have the same ID" in str(refusal(pedigree, FISH + "A,2020,M,W\n"))
    assert run("id,parent1,parent2\nu,A,X\nv,B,A\n")[1] == []


def test_one_id_with_two_sexes():
    fish = FISH + "A,2020,M,W\n"
    assert "a female and a male" in str(refusal(PLAIN + "u,A,X\nv,B,A\n", fish, where="sex=F"))
    (note,) = run(PLAIN + "u,A,\n", fish, where="sex=F")[1]
    assert "female in one row and male in another: 'A'." in note
    # Adults that are numbered anew each year are told apart by the brood year.
    pedigree = "offspring,brood year,mother,father\nu,2020,A,X\nv,2021,,A\n"
    table, notes = run(pedigree, FISH + "A,2021,M,H\n")
    assert (table["offspring"].tolist(), notes) == ([1, 0, 1, 0, 1], [])


@pytest.mark.parametrize(
    ("where", "expected"), [(None, [["B", 1], ["X", 1], ["Y", 0]]), ("sex=F", [["B", 1]])]
)
def test_drop_conflicts_leaves_out_a_listed_fish_of_both_sexes(where, expected):
    pedigree, fish = PLAIN + "u,A,X|v,B,A", FISH + "A,2020,M,W"
    assert list(following(refusal(pedigree, fish), pedigree, fish)) == ["drop_conflicts=True"]
    table, (note,) = run(pedigree, fish, where=where, drop_conflicts=True)
    assert table[["id", "offspring"]].to_numpy().tolist() == expected
    assert "male in another: 'A'. These rows were left out." in note


def test_a_fish_of_both_sexes_is_left_out_only_in_that_year_and_whatever_its_offspring():
    pedigree = "offspring,brood year,mother|u,2021,A|v,2020,B"
    table, (_,) = run(pedigree, FISH + "A,2020,M,W|A,2021,F,W", drop_conflicts=True)
    assert table["id"].tolist() == ["B", "X", "Y", "A"]
    assert table["offspring"].tolist() == [1, 0, 0, 1]


def test_rounded_ids_are_not_merged():
    error = refusal(PLAIN + "9.00123E+14,A,\n9.00124E+14,A,\n9.00123E+14,A,\n")
    assert (rows_of(error), error.remedies) == ([2, 4], [])
    assert rows_of(refusal(PLAIN + "u,A,\n", FISH + "9.001E+14,2020,F,W\n" * 2)) == [6, 7]
    assert counts(PLAIN + "1e+05,A,\n1e+05,A,\n") == [1, 0, 0, 0]


@pytest.mark.parametrize("step", [1, -1], ids=["forwards", "backwards"])
@pytest.mark.parametrize(
    ("header", "rows"),
    [
        (PLAIN, ["u,A,", "u,B,", "u,,X"]),  # two mothers
        (PLAIN, ["u,A,A", "u,A,"]),  # one fish as both parents
        (PLAIN, ["A,A,", "A,,X"]),  # its own mother, and a row that is sound by itself
        (LIKELY, ["u,A,X,0.9", "u,B,X,0.8"]),  # probabilities that add up to too much
        ("offspring,parent1,parent2|", ["u,A,A", "u,X,"]),
    ],
)
def test_drop_conflicts_leaves_out_every_row_of_a_contradicted_offspring(header, rows, step):
    sound = "v,,Y,1" if header == LIKELY else "v,,Y"
    pedigree = header + "|".join([*rows[::step], sound])
    assert counted(pedigree, drop_conflicts=True) == "Y"
    offspring, _ = run(pedigree, drop_conflicts=True, per_offspring=True)
    assert offspring["status"].tolist() == ["filtered", "assigned"]


def test_a_blank_column_is_not_offered_as_the_probability():
    error = refusal("offspring,mother,comments,post|u,A,,0.9|u,B,,0.1|v,B,,0.95")
    assert "'post' is the probability" in str(error)
