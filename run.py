"""Sets LSD Planner up in .venv and starts it. Needs only Python 3.11 to 3.15.

python3 run.py [MODEL] [--port N] ...   the app, with the options of `lsd-planner app`
python3 run.py test [PYTEST OPTIONS]    the tests
python3 run.py check                    ruff, mypy, the JavaScript linter and the direction of imports
python3 run.py benchmark [NAME ...]     the benchmarks
python3 run.py pins                     whether the pins have wheels on every supported system

An older Python must get far enough to say that it is too old, so this file keeps to the syntax of 3.6.
"""

import hashlib
import os
import platform
import re
import subprocess
import sys
import sysconfig
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
# This file is written once .venv is complete, so that a half-made one is made again.
MADE = "made"
CHECKS = (
    ["-m", "ruff", "check", "."],
    ["-m", "ruff", "format", "--check", "."],
    ["-m", "mypy"],
    ["-m", "deno", "lint", "--quiet"],
    ["-c", "from importlinter.cli import lint_imports_command; lint_imports_command()"],
)
REQUIREMENTS = ("requirements.txt", "requirements-dev.txt")
# The Pythons and systems for which every pinned version has a wheel. The systems' names are uv's.
PYTHONS = ((3, 11), (3, 12), (3, 13), (3, 14), (3, 15))
SYSTEMS = (
    "x86_64-manylinux_2_28",
    "aarch64-manylinux_2_28",
    "x86_64-pc-windows-msvc",
    "x86_64-apple-darwin",
    "aarch64-apple-darwin",
)
OLDEST_MACOS = (12, 0)
OLDEST_GLIBC = (2, 28)
# The exit status by which shells know that Ctrl+C ended a program.
INTERRUPTED = 130


def dotted(version: "tuple[int, ...]") -> str:
    return ".".join(map(str, version))


def is_older(version: str, oldest: "tuple[int, ...]") -> bool:
    """Whether a version such as '2.17' comes before `oldest`. An empty one, from another kind of system, does not."""
    numbers = tuple(int(digits) for digits in re.findall(r"\d+", version))
    return bool(version) and numbers < oldest


def obstacle() -> str:
    """Why the pinned versions cannot be installed for this Python, with the cure. Empty if none is known."""
    python = sys.version_info[:2]
    macos = platform.mac_ver()[0]
    libc, libc_version = platform.libc_ver()
    # 3.13 is the newest for which Ipopt comes too.
    command = "py -3.13 run.py" if sysconfig.get_platform().startswith("win") else "python3.13 run.py"
    cure = f"Install Python 3.13 from python.org, and run `{command}`."
    if python not in PYTHONS:
        return f"It needs Python {dotted(PYTHONS[0])} to {dotted(PYTHONS[-1])}, and this is {dotted(python)}. {cure}"
    if sysconfig.get_platform() in ("win32", "win-arm64"):
        return f"Its libraries are not built for 32-bit or ARM Python. {cure} Choose 'Windows installer (64-bit)'."
    if sys.maxsize < 2**32 or platform.python_implementation() != "CPython":
        return f"Its libraries are built only for the standard 64-bit Python. {cure}"
    # Some builds of Python call every macOS from 11 on 10.16.
    if macos != "10.16" and is_older(macos, OLDEST_MACOS[:1]):
        return f"It needs macOS {OLDEST_MACOS[0]} or later, and this is {macos}. Update macOS, or use another computer."
    if libc == "glibc" and is_older(libc_version, OLDEST_GLIBC):
        return f"It needs glibc {dotted(OLDEST_GLIBC)} or later, and this Linux has {libc_version}. Use a newer release."
    return ""


def python_in_venv() -> str:
    """The version and build of the Python in .venv, or nothing if .venv does not work."""
    if not (VENV / MADE).exists():
        return ""
    try:
        return subprocess.check_output([str(PYTHON), "-c", "import sys; print(sys.version)"]).decode().strip()
    except (OSError, subprocess.CalledProcessError):
        return ""


def digest(name: str) -> str:
    return hashlib.sha256((ROOT / name).read_bytes()).hexdigest()


def stamp(name: str) -> Path:
    """The file that holds the digest of a requirements file, as that was when it was last installed."""
    return VENV / f"{name}.installed"


def is_installed(name: str) -> bool:
    return stamp(name).exists() and stamp(name).read_text() == digest(name)


def prepare(*requirements: str) -> None:
    """Install each requirements file into .venv, unless that was done."""
    found = python_in_venv()
    if found and all(map(is_installed, requirements)):
        return
    reason = obstacle()
    if reason:
        sys.exit(f"LSD Planner cannot be set up here. {reason}")
    # Another Python's .venv may be what made the last installation fail.
    if found != sys.version:
        make_venv()
    for name in requirements:
        if not is_installed(name):
            install(name)


def make_venv() -> None:
    print("Making .venv", flush=True)
    if subprocess.call([sys.executable, "-m", "venv", "--clear", str(VENV)]):
        sys.exit("Python could not make .venv. On Debian or Ubuntu, install python3-venv and try again.")
    (VENV / MADE).touch()


def install(name: str) -> None:
    print(f"Installing {name}. This happens once, and takes a minute or two.", flush=True)
    options = ["-q", "--disable-pip-version-check", "--only-binary=:all:"]
    if subprocess.call([str(PYTHON), "-m", "pip", "install", *options, "-r", str(ROOT / name)]):
        sys.exit(
            "The installation failed; pip's message is above. If it speaks of a connection or a certificate, check "
            "the network and run this again. If it only finds no matching distribution, that library is not built "
            "for this Python or system: docs/running.md lists those that work."
        )
    stamp(name).write_text(digest(name))


def has_wheels(python: str, system: str) -> bool:
    """Whether every pin resolves to a wheel there. uv reads markers as that system would; pip does not."""
    options = ["-q", "--only-binary=:all:", "--no-python-downloads"]
    target = [f"--python-version={python}", f"--python-platform={system}"]
    status = subprocess.call(
        [str(PYTHON), "-m", "uv", "pip", "compile", *options, *target, *REQUIREMENTS],
        stdout=subprocess.DEVNULL,
        env=dict(os.environ, MACOSX_DEPLOYMENT_TARGET=dotted(OLDEST_MACOS)),
    )
    return status == 0


def check_pins() -> int:
    """Print whether the pins have wheels for each Python and system. Returns the exit status."""
    status = 0
    for python in map(dotted, PYTHONS):
        for system in SYSTEMS:
            passes = has_wheels(python, system)
            print(f"Python {python} on {system}: {'wheels' if passes else 'FAILED'}", flush=True)
            if not passes:
                status = 1
    return status


def hand_over(arguments: "list[str]") -> int:
    """Run .venv's Python in this process's place, so that Ctrl+C and other signals reach it."""
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
    if os.name != "nt":
        os.execv(PYTHON, [str(PYTHON), *arguments])
    try:
        return subprocess.call([str(PYTHON), *arguments])
    except KeyboardInterrupt:
        return INTERRUPTED


def main(arguments: "list[str]") -> int:
    task = arguments[0] if arguments else ""
    if task not in ("test", "check", "benchmark", "pins"):
        prepare("requirements.txt")
        options = arguments[1:] if task == "app" else arguments
        return hand_over(["-m", "lsd", "app", *options])
    prepare(*REQUIREMENTS)
    os.chdir(ROOT)
    if task == "pins":
        return check_pins()
    if task == "check":
        return max(subprocess.call([str(PYTHON), *check]) for check in CHECKS)
    module = "pytest" if task == "test" else "benchmarks"
    return hand_over(["-m", module, *arguments[1:]])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
