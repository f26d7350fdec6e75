"""What a command loads, and what it leaves alone."""

import subprocess
import sys
from typing import get_type_hints

from chron_xl.cli.data_options import _read_options
from chron_xl.files.reading.dataset import StepName
from tests.support import ROOT


def after(words, check):
    program = f"import sys\nfrom chron_xl.cli import main\nmain()\n{check}"
    subprocess.run([sys.executable, "-c", program, *words], cwd=ROOT, check=True)


def test_help_loads_no_numpy():
    after(["--help"], "assert 'numpy' not in sys.modules")


def test_the_parts_of_numpy_that_are_put_off_still_work():
    after(
        ["template"],
        "import numpy as np, scipy.linalg\n"
        "assert 'numpy.testing._private' not in sys.modules\n"
        "from numpy.polynomial.legendre import legval\n"
        "np.testing.assert_equal(legval(2, [0, 1]), 2)",
    )


def test_the_step_option_offers_the_steps_of_the_reader():
    assert get_type_hints(_read_options, {"ReadOptions": object})["step"] == StepName | None
