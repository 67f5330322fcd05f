"""From a parentage program's output to each parent's count of offspring.

`tally` runs the stages in this order, under the options in `settings`.

1. `programs` finds the columns of each pedigree, and `candidates` reads the list of parents.
2. `unused_columns` stops if a column of parents was overlooked.
3. `assignments` takes each offspring's assignment, by probability or by CERVUS's confidence, and
   `filters` leaves out those past a limit such as ``min_lod``.
4. `links` puts the files together, and `contradictions` stops where they contradict themselves.
5. `join` finds each parent's row in the list. `brood_years` and `unlisted` explain the parents
   that have none, with `ids` to say when two IDs could be one fish.
6. `results` makes the tables.
"""
