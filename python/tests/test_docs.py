"""The examples of the README and the manual, as they are printed, from an empty folder."""

import re
import subprocess
import sys

from conftest import MDWARF, ROOT


def exported(folder):
    subprocess.run([MDWARF, "-q", "export", "."], cwd=folder.path, check=True)
    return folder.path


def test_the_readmes_first_use(folder):
    command, shown = re.search(r"^\$ mdwarf (.*)\n((?:.*\n)+?)\.\.\.$", (ROOT / "README.md").read_text(), re.M).groups()
    assert command.startswith("tossim ")
    assert subprocess.check_output([MDWARF, *command.split()], cwd=exported(folder), text=True).startswith(shown)


def test_the_manuals_test_of_a_simulation(folder):
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.S)
    (example,) = (block for block in blocks if "def test_" in block)
    folder.write("test_example.py", example)
    assert "1 passed" in subprocess.check_output([sys.executable, "-m", "pytest"], cwd=exported(folder), text=True)
