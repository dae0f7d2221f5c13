import shutil
import subprocess
import sys
from pathlib import Path

from workers.engines import common

IMPORTS = "from workers.engines.common.kernels import kernel, subkernel\n"
INNER = IMPORTS + "@subkernel\ndef inner(): return {}\n"
OUTER = IMPORTS + "from .inner import inner\n@kernel\ndef outer(x: float): return x + inner()\n"
CALL = "from workers.engines.outer import outer; print(outer(0), len(outer.stats.cache_hits))"


def test_a_cached_kernel_is_used_until_a_subkernel_in_another_file_changes(tmp_path):
    engines = tmp_path / "workers" / "engines"
    shutil.copytree(Path(common.__file__).parent, engines / "common")
    (tmp_path / "workers" / "__init__.py").touch()
    (engines / "outer.py").write_text(OUTER)
    printed = []
    for value in (1, 1, 22):
        (engines / "inner.py").write_text(INNER.format(value))
        printed.append(subprocess.check_output([sys.executable, "-c", CALL], cwd=tmp_path).split())
    assert printed == [[b"1.0", b"0"], [b"1.0", b"1"], [b"22.0", b"0"]]
