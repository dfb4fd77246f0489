"""What is declared for installing agrees with itself, and a checkout works without its symbolic links."""

import shutil
import subprocess
import sys
import tomllib

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.commands import ROOT

FOLDERS = ("calc", "procedures", "sessions", "hardware", "tui")


def on(lines, **system):
    found = map(Requirement, lines)
    return {
        canonicalize_name(its.name): its.specifier
        for its in found
        if not its.marker or its.marker.evaluate(system)
    }


@pytest.mark.parametrize("python", ["3.11", "3.12", "3.13", "3.14"])
@pytest.mark.parametrize(
    ("system", "machine", "has_wheel"),
    [
        ("linux", "x86_64", True),
        ("linux", "i686", False),
        ("linux", "loongarch64", False),
        ("win32", "AMD64", True),
        ("win32", "ARM64", False),
    ],
)
def test_each_dependency_has_a_tested_version_within_its_range(python, system, machine, has_wheel):
    where = {"python_version": python, "sys_platform": system, "platform_machine": machine}
    declared = on(
        tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["dependencies"], **where
    )
    lines = (ROOT / "requirements.txt").read_text("utf-8").splitlines()
    pinned = on([line for line in lines if not line.startswith("#")], **where)
    assert all(next(iter(pinned[name])).version in allowed for name, allowed in declared.items())
    assert ("typst" in declared, "typst" in pinned) == (has_wheel, has_wheel)
    assert "2.4.0" not in declared["numpy"]  # it stops on a Core 2


def test_a_checkout_whose_links_are_plain_files(tmp_path):
    (package := tmp_path / "src" / "jjg").mkdir(parents=True)
    for name in ("__init__.py", "__main__.py"):
        shutil.copy(ROOT / "src" / "jjg" / name, package)
    for name in FOLDERS:
        shutil.copytree(ROOT / name, tmp_path / name)
        (package / name).write_text(f"../../{name}")
    script = "import jjg.calc.air, jjg.tui.cli; print(jjg.calc.air.__file__)"
    done = subprocess.run([sys.executable, "-c", script], cwd=package.parent, capture_output=True, text=True)
    assert done.stdout.strip() == str(tmp_path / "calc" / "air.py"), done.stderr
