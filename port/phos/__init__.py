"""hatchmark2.R: precision of the estimated proportion of hatchery-origin spawners (pHOS).

Equation numbers are those of Hinrichsen and Sharma (2012), "HATCHMARK2". The script's order is
`mhatch`, then `get_nhoshat`, then `estimates1` and `estimates2`.

``Nnos`` comes before ``Nhos``, as in the report. The author's published file has them the other
way round, so pass both by name.
"""

from port.phos import mhatch
from port.phos._nhoshat import get_nhoshat
from port.phos._single import estimates1, estimates2

__all__ = ["estimates1", "estimates2", "get_nhoshat", "mhatch"]
