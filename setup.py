"""Everything else is in pyproject.toml. This puts the manual inside `resources`, so that no `docs` is installed."""

import shutil
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py


class BuildWithManual(build_py):
    def run(self) -> None:
        super().run()
        if not self.editable_mode:
            manual = Path(self.build_lib, "resources", "manual")
            shutil.rmtree(manual, ignore_errors=True)
            shutil.copytree("docs", manual, ignore=shutil.ignore_patterns("*.py", "__pycache__"))


setup(cmdclass={"build_py": BuildWithManual})
