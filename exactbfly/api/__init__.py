"""The public API: every name that ``exactbfly`` exports."""

from exactbfly.api.arguments import argument
from exactbfly.api.files import write
from exactbfly.api.floats import audit, compare, factor_float, solve
from exactbfly.api.hadamard import (
    HadamardClasses,
    hadamard_build,
    hadamard_check,
    hadamard_classes,
    hadamard_classify,
    hadamard_count,
    hadamard_extremes,
    hadamard_transform,
    quadrant_angles,
    sgn,
    sign_condition,
)
from exactbfly.api.pivoting import (
    bound,
    cases,
    certify,
    factor,
    kron,
    orderings,
    repair,
    ties,
)
from exactbfly.api.searching import search
from exactbfly.api.symmetric import ldl, ldl_audit
from exactbfly.arguments.page import Argument
from exactbfly.butterflies.operations import butterfly, butterfly_apply
from exactbfly.butterflies.orderings import Orderings
from exactbfly.butterflies.shuffles import perfect_shuffle
from exactbfly.certificates.verification import Verification, verify
from exactbfly.certificates.writing import certificate
from exactbfly.coq.development import CoqCheck, coq_check
from exactbfly.coq.export import coq_proof
from exactbfly.elimination.factorization import Factorization
from exactbfly.elimination.steps import Steps
from exactbfly.errors import Breakdown, InputError, ReadingWarning, Undecided
from exactbfly.hadamard.approximate import orthogonal_butterfly
from exactbfly.hadamard.checks import HadamardCheck
from exactbfly.hadamard.equivalence import Classification
from exactbfly.lemmas.findings import Finding, all_of, for_all, holds, sampled
from exactbfly.lemmas.identities import identity
from exactbfly.lemmas.induction import induction
from exactbfly.lemmas.inequalities import inequality
from exactbfly.lemmas.registry import Claim, capped, claim, show
from exactbfly.matrices.matrix import Matrix
from exactbfly.named.catalogue import GalleryEntry
from exactbfly.named.lookup import gallery
from exactbfly.numbers.display import digits
from exactbfly.proving.bounds import Bound
from exactbfly.proving.cases import Case, Cases
from exactbfly.proving.certification import Certification, Witness
from exactbfly.repairing import Repair
from exactbfly.report.figures import figures
from exactbfly.report.ledger import Ledger, claims
from exactbfly.report.notebooks import notebook
from exactbfly.report.plots import plot
from exactbfly.rounding.audit import Audit
from exactbfly.rounding.comparison import Comparison
from exactbfly.rounding.factorization import FloatFactorization
from exactbfly.rounding.solving import Solution
from exactbfly.runtime import limits
from exactbfly.searching.result import Search
from exactbfly.sources import matrix
from exactbfly.sweeps.driver import sweep
from exactbfly.sweeps.store import Sweep, read_sweep
from exactbfly.symbolic.failures import PathVaries
from exactbfly.symmetric.audit import LDLAudit
from exactbfly.symmetric.result import LDL
from exactbfly.tiebreaks.extremes import Extremes
from exactbfly.tiebreaks.result import Ties

# fmt: off
__all__ = [
    # matrices
    "Matrix", "matrix", "butterfly", "butterfly_apply", "kron", "perfect_shuffle", "orthogonal_butterfly",
    "write", "gallery", "GalleryEntry",
    # elimination
    "factor", "Factorization", "certify", "Certification", "Witness", "ties", "Ties", "orderings", "Orderings",
    "factor_float", "FloatFactorization", "compare", "Comparison", "audit", "Audit", "repair", "Repair",
    "cases", "Cases", "Case", "bound", "Bound", "Extremes", "Steps", "solve", "Solution", "digits",
    "ldl", "LDL", "ldl_audit", "LDLAudit", "search", "Search",
    # proofs
    "certificate", "verify", "Verification", "argument", "Argument", "coq_proof", "coq_check", "CoqCheck",
    # Hadamard matrices
    "hadamard_check", "HadamardCheck", "hadamard_build", "hadamard_count", "hadamard_classify", "Classification",
    "hadamard_classes", "HadamardClasses", "hadamard_transform", "sgn", "quadrant_angles", "sign_condition",
    "hadamard_extremes",
    # long runs and pictures
    "sweep", "read_sweep", "Sweep", "plot", "figures",
    # lemmas
    "claims", "Ledger", "notebook", "claim", "Claim", "Finding", "identity", "inequality", "holds", "for_all",
    "sampled", "all_of", "show", "induction", "capped",
    # limits and errors
    "limits", "InputError", "Undecided", "Breakdown", "PathVaries", "ReadingWarning",
]
# fmt: on
