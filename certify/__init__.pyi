# What type checkers see of the names that __init__.py imports on first use.
from certify import derivations as derivations
from certify import generators as generators
from certify.api.bounding import bound as bound
from certify.api.checking import check as check
from certify.api.proving import prove as prove
from certify.api.tabulating import table as table
from certify.api.valuing import value as value
from certify.api.verifying import explain as explain
from certify.api.verifying import verify as verify
from certify.claims.by_coq import Coq as Coq
from certify.claims.derived import Derived as Derived
from certify.claims.methods import Assumed as Assumed
from certify.claims.on_examples import OnExamples as OnExamples
from certify.claims.on_grid import OnGrid as OnGrid
from certify.claims.outcomes import Erratum as Erratum
from certify.claims.vocabulary import Result as Result
from certify.kernel.errors import InputError as InputError
from certify.kernel.errors import Rejected as Rejected
from certify.kernel.numbers import Enclosure as Enclosure
from certify.problems.csr.problem import ContinuousSkiRental as ContinuousSkiRental
from certify.problems.distribution import Distribution as Distribution
from certify.problems.dsr.problem import DiscreteSkiRental as DiscreteSkiRental
from certify.problems.oms.problem import OneMaxSearch as OneMaxSearch
from certify.problems.risk import cvar as cvar

__version__: str
