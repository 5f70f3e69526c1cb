"""Sets LSD Planner up in .venv and starts it. Needs only Python 3.11 or later.

python3 run.py [MODEL] [--port N] ...   the app, with the options of `lsd-planner app`
python3 run.py test [PYTEST OPTIONS]    the tests
python3 run.py check                    ruff, mypy and the direction of imports
python3 run.py benchmark [NAME ...]     the benchmarks
"""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
HOME = ROOT / ".venv"
PYTHON = HOME / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
CHECKS = (
    ["-m", "ruff", "check", "."],
    ["-m", "ruff", "format", "--check", "."],
    ["-m", "mypy"],
    ["-c", "from importlinter.cli import lint_imports_command; lint_imports_command()"],
)


def prepare(*lists: str) -> None:
    """Make .venv if it does not work, and install each list of requirements unless that was done."""
    if not (HOME / "made").exists() or not PYTHON.exists() or subprocess.call([str(PYTHON), "-c", ""]):
        print("Making .venv", flush=True)
        if subprocess.call([sys.executable, "-m", "venv", "--clear", str(HOME)]):
            sys.exit("Python could not make .venv. On Debian or Ubuntu, install python3-venv and try again.")
        (HOME / "made").touch()
    for name in lists:
        stamp, digest = HOME / f"{name}.installed", hashlib.sha256((ROOT / name).read_bytes()).hexdigest()
        if stamp.exists() and stamp.read_text() == digest:
            continue
        print(f"Installing {name}. This happens once, and takes a minute or two.", flush=True)
        if subprocess.call(
            [str(PYTHON), "-m", "pip", "install", "-q", "--disable-pip-version-check", "-r", str(ROOT / name)]
        ):
            sys.exit(
                "The installation failed; pip's message is above. Check the network, and run this again."
            )
        stamp.write_text(digest)


def become(arguments: "list[str]") -> int:
    """Run .venv's Python in this process's place, so that Ctrl+C and other signals reach it."""
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
    if os.name != "nt":
        os.execv(PYTHON, [str(PYTHON), *arguments])
    try:
        return subprocess.call([str(PYTHON), *arguments])
    except KeyboardInterrupt:
        return 130


def main(arguments: "list[str]") -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("LSD Planner needs Python 3.11 or later. Get it from python.org.")
    task = arguments[0] if arguments else ""
    if task not in ("test", "check", "benchmark"):
        prepare("requirements.txt")
        return become(["-m", "lsd", "app", *(arguments[1:] if task == "app" else arguments)])
    prepare("requirements.txt", "requirements-dev.txt")
    os.chdir(ROOT)
    if task == "check":
        return max(subprocess.call([str(PYTHON), *check]) for check in CHECKS)
    return become(["-m", "pytest" if task == "test" else "benchmarks", *arguments[1:]])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
