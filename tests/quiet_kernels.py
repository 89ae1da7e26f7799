"""A pytest plugin rather than a conftest, so that it also loads when only notebooks are run."""

import os

from course import QUIET

# Kernels that nbval starts inherit this environment.
os.environ.update(QUIET)
