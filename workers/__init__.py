"""The Celery side of latent-credit."""

import os

# The pool supplies the parallelism. BLAS reads these once, when NumPy is first imported.
for _variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
    os.environ.setdefault(_variable, "1")
