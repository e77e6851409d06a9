import re
import subprocess
import sys
from pathlib import Path

from netrel import warmup

ROOT = Path(__file__).parents[1]
TOY = """
from netrel.jit import kernel

@kernel
def double(x):
    return 2 * x

def warm_up():
    double(1)
"""
START = """
import netrel
from netrel import warmup

netrel.__path__.append({folder!r})
warmup.PACKAGES = ("toy",)
warmup.ensure_compiled()
assert netrel.toy.double.signatures
"""


def test_every_package_with_kernels_is_warmed_up():
    sources = ROOT.glob("netrel/*/*.py")
    decorator = re.compile(r"^@kernel$", re.MULTILINE)
    with_kernels = {
        path.parent.name for path in sources if decorator.search(path.read_text("utf-8"))
    }
    assert with_kernels
    assert with_kernels <= set(warmup.PACKAGES)


def test_only_the_first_start_compiles_and_says_so(tmp_path):
    (tmp_path / "toy.py").write_text(TOY)
    command = [sys.executable, "-c", START.format(folder=str(tmp_path))]
    first, second = (
        subprocess.run(command, cwd=ROOT, check=True, capture_output=True, text=True).stderr
        for _ in range(2)
    )
    assert "happens only once" in first
    assert second == ""
