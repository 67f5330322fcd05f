"""Helpers of the tests that need R."""

import re

from r_reference.backend import connect
from r_reference.scripts import find_scripts
from r_reference.verify import Run


def live(agency, backend="rscript", **options):
    backend = connect(backend)
    return Run(backend, find_scripts(agency, backend)[0], **options)


def changed(text, old, new):
    assert re.search(old, text), old
    return re.sub(old, new, text)
