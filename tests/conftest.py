import os

from course import QUIET

# Kernels that nbval starts inherit this environment.
os.environ.update(QUIET)
