"""run.py on machines that it cannot work on, and the pins against the ranges."""

import ast
import platform
import subprocess
import sys
import sysconfig
import tomllib
from types import SimpleNamespace

import pytest
from packaging.requirements import Requirement

import run
from tests.models import ROOT


@pytest.fixture
def machine(monkeypatch, tmp_path):
    """Describes the machine that run.py finds. Returns the list of the commands that it starts there."""
    started = []
    monkeypatch.setattr(run, "VENV", tmp_path)
    monkeypatch.setattr(subprocess, "call", lambda command: started.append(command) or 0)

    def describe(python=(3, 13), build="linux-x86_64", bits=64, macos="", glibc="", venv=""):
        facts = {"version_info": python, "version": run.dotted(python), "maxsize": 2 ** (bits - 1) - 1}
        monkeypatch.setattr(run, "sys", SimpleNamespace(**facts, executable="python", exit=sys.exit))
        monkeypatch.setattr(sysconfig, "get_platform", lambda: build)
        monkeypatch.setattr(platform, "mac_ver", lambda: (macos, (), ""))
        monkeypatch.setattr(platform, "libc_ver", lambda: ("glibc" if glibc else "", glibc))
        monkeypatch.setattr(run, "python_in_venv", lambda: venv)
        started.clear()
        return started

    return describe


@pytest.mark.parametrize(
    ("facts", "words"),
    [
        ({"python": (3, 9)}, "3.11 to 3.15, and this is 3.9. .* `python3.13 run.py`"),
        ({"python": (3, 16), "build": "win-amd64"}, "this is 3.16. .* `py -3.13 run.py`"),
        ({"build": "win-arm64"}, "Windows installer .64-bit."),
        ({"build": "win32", "bits": 32}, "Windows installer .64-bit."),
        ({"build": "linux-armv7l", "bits": 32}, "64-bit Python"),
        ({"macos": "11.7.10"}, "macOS 12 or later"),
        ({"glibc": "2.17"}, "glibc 2.28 or later"),
    ],
)
def test_an_obstacle_is_named_before_anything_is_installed(machine, facts, words):
    started = machine(**facts)
    with pytest.raises(SystemExit, match=words):
        run.prepare("requirements.txt")
    assert started == []


@pytest.mark.parametrize(
    "facts",
    [{"macos": "12.0"}, {"macos": "10.16"}, {"glibc": "2.28"}, {"build": "win-amd64", "python": (3, 15)}],
)
def test_a_supported_machine_is_set_up_once(machine, facts):
    started = machine(**facts)
    run.prepare("requirements.txt")
    assert [command[2] for command in started] == ["venv", "pip"]
    started = machine(python=(3, 9), venv="3.13")
    run.prepare("requirements.txt")
    assert started == []


@pytest.mark.parametrize(("venv", "steps"), [("3.13", ["pip"]), ("3.16", ["venv", "pip"])])
def test_after_a_failure_another_python_starts_afresh(machine, venv, steps):
    started = machine(venv=venv)
    run.prepare("requirements.txt")
    assert [command[2] for command in started] == steps


def test_an_old_python_can_read_the_script():
    assert ast.parse((ROOT / "run.py").read_text(encoding="utf-8"), feature_version=(3, 6)).body


@pytest.mark.parametrize("python", [run.dotted(python) for python in run.PYTHONS])
def test_each_dependency_has_one_pin_within_its_range(python):
    def applying(lines):
        listed = (Requirement(line) for line in lines if not line.startswith("#"))
        return [
            each for each in listed if not each.marker or each.marker.evaluate({"python_version": python})
        ]

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    ranges = {each.name: each.specifier for each in applying(project["dependencies"])}
    pins = applying((ROOT / "requirements.txt").read_text(encoding="utf-8").splitlines())
    assert sorted(pin.name for pin in pins) == sorted(ranges)
    for pin in pins:
        (exact,) = pin.specifier
        assert exact.operator == "==" and exact.version in ranges[pin.name], pin
