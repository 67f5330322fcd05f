"""Plan studies and estimate from data, on the scripts' models but without their failures.

docs/methods.md gives the methods and their assumptions.
"""

from port.errors import InputError, UnestimableError, UnreachableError
from port.study._families import FamilyEstimate, estimate_rrs_from_parents
from port.study._phos_estimate import PhosEstimate, estimate_phos
from port.study._phos_plan import PhosDesign, PhosPrecision, phos_design, phos_precision
from port.study._power import Power, power
from port.study._rrs_estimate import RrsEstimate, estimate_rrs
from port.study._solvers import (
    DetectableRrs,
    SampleSize,
    YearsNeeded,
    detectable_rrs,
    sample_size,
    years_needed,
)

__all__ = [
    "DetectableRrs",
    "FamilyEstimate",
    "InputError",
    "PhosDesign",
    "PhosEstimate",
    "PhosPrecision",
    "Power",
    "RrsEstimate",
    "SampleSize",
    "UnestimableError",
    "UnreachableError",
    "YearsNeeded",
    "detectable_rrs",
    "estimate_phos",
    "estimate_rrs",
    "estimate_rrs_from_parents",
    "phos_design",
    "phos_precision",
    "power",
    "sample_size",
    "years_needed",
]
