"""The conformance kit: holds a solver to the rules, against brute force on tiny instances.

from taktik.testing import Conformance

class TestDealer(Conformance):
    solver = "balancing.dealer"
"""

from taktik.testing._checks import Conformance
from taktik.testing._trial import ConformanceError

__all__ = ["Conformance", "ConformanceError"]
