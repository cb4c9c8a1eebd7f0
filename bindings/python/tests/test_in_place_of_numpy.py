"""The tests that numpy and scipy install, with our functions patched in."""

import os
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.mark.parametrize(
    ("module", "selection"),
    [
        ("numpy.lib.tests.test_polynomial", "test_roots"),
        ("numpy.polynomial.tests.test_polynomial", "test_polyroots"),
        ("numpy.polynomial.tests.test_chebyshev", "test_chebroots"),
        ("scipy.signal.tests.test_filter_design", "TestTf2zpk"),
    ],
)
def test_installed_tests_pass(module, selection, tmp_path):
    options = ["-q", "-p", "patched", "-p", "no:cacheprovider", "--pyargs", module, "-k", selection]
    environment = {**os.environ, "PYTHONPATH": str(Path(__file__).parent)}
    run = subprocess.run(
        [sys.executable, "-m", "pytest", *options], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stdout
