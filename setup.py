"""Hands the metadata in settings.ini to setuptools, and packs the notebooks."""

import shutil
from configparser import ConfigParser
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py

parser = ConfigParser()
parser.read(Path(__file__).with_name("settings.ini"), encoding="utf-8")
settings = parser["DEFAULT"]


class BuildWithNotebooks(build_py):
    """Puts nbs/ inside the built package, where `hieranalysis lessons` finds it."""

    def run(self):
        super().run()
        if not self.editable_mode:
            target = Path(self.build_lib, "hieranalysis", "notebooks")
            shutil.rmtree(target, ignore_errors=True)  # from an earlier build
            for_the_site = shutil.ignore_patterns(".*", "*.yml", "*.*css", "*.png")
            shutil.copytree("nbs", target, ignore=for_the_site)


setup(
    cmdclass={"build_py": BuildWithNotebooks},
    version=settings["version"],
    description=settings["description"],
    python_requires=">=" + settings["min_python"],
    install_requires=settings["requirements"].split(),
    extras_require={
        extra: settings[f"{extra}_requirements"].split() for extra in ("dev", "lab")
    },
)
