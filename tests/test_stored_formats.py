"""What users stored with a release must open in every later one. Never rewrite tests/stored."""

import pickle

import pytest
from conftest import ROOT

from port import rrs2e, study
from port.rlang import named_list
from port.study import _result

SURVEY = {"Nnos": 200, "Nhos": [100, 100], "lambda_": [0.75, 0.25], "pcwt": [0.5, 0.9]}


def results():
    """One result of every class. The stored pickles hold these."""
    parents = {"year": [1, 1, 2, 2] * 2, "origin": ["W", "H"] * 4, "n": [3, 1, 4, 1, 5, 9, 2, 6]}
    return [
        rrs2e.main(),
        study.power(200, 200, 800, 0.8, method="exact"),
        study.sample_size(200, 200, 0.8),
        study.years_needed(200, 200, 100, 0.8),
        study.detectable_rrs(200, 200, 800),
        study.estimate_rrs(105, 271, 102, 125),
        study.estimate_rrs_from_parents(parents, nsim=50, rng=1),
        study.phos_precision(**SURVEY, theta=0.25, nsim=50, rng=1),
        study.phos_design(**SURVEY, target_cv=0.15),
        study.estimate_phos(9, 10, 75, 0.25, 0.75, 0.5),
    ]


def test_version_1_pickles_open_whole():
    stored = pickle.loads((ROOT / "tests" / "stored" / "results-v1.pickle").read_bytes())
    for old, new in zip(stored, results(), strict=True):
        assert type(old) is type(new)
        assert str(old) == str(new)
        assert old.to_dict().keys() == new.to_dict().keys()


@pytest.mark.parametrize(("module", "index"), [(named_list, 0), (_result, 1)])
def test_a_pickle_from_a_later_release_is_refused_not_misread(monkeypatch, module, index):
    with monkeypatch.context() as patch:
        patch.setattr(module, "PICKLE_VERSION", 2)
        data = pickle.dumps(results()[index])
    with pytest.raises(ValueError, match="format version 2"):
        pickle.loads(data)
