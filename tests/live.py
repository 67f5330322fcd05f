"""Helpers of the tests that need R."""

import re

from r_reference.live.backend import connect
from r_reference.live.scripts import find_scripts
from r_reference.tiers.suite import Run


def live(agency, backend="rscript", **options):
    backend = connect(backend)
    return Run(backend, find_scripts(agency, backend)[0], **options)


def changed(text, old, new):
    assert re.search(old, text), old
    return re.sub(old, new, text)
