import subprocess
import sys

from tests.helpers import ROOT

OLD_IMPORTS = """
from core.certificate.proof import Certificate, certify  # Before `core` itself is imported.
import sys
import core.product.curvature
from core.certificate import result
from core.choose import KChoice
from core.monitor import Iterate
from core.product import newton
from core.result import Result

assert all(name is getattr(core, name.__name__) for name in (Certificate, certify, KChoice, Iterate, Result))
assert core.product.curvature.smallest_hessian_eigenvalue is core.smallest_hessian_eigenvalue
assert (result.Certificate, newton) == (Certificate, sys.modules["core.relaxation.product.newton"])
assert not [finder for finder in sys.meta_path if type(finder).__module__.startswith("core.")]
"""


def test_released_import_paths_work_without_an_import_hook():
    outcome = subprocess.run([sys.executable, "-c", OLD_IMPORTS], cwd=ROOT, capture_output=True, text=True)
    assert outcome.returncode == 0, outcome.stderr
