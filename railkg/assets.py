"""Where the files that ship with railkg are, in a checkout and in an installed wheel."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
INSTALLED = (PACKAGE / "_assets").is_dir()
ROOT = PACKAGE / "_assets" if INSTALLED else PACKAGE.parent

TEMPLATES = ROOT / "templates"
STATIC = ROOT / "static"
ONTOLOGIES = ROOT / "ontologies"
SAMPLE = PACKAGE / "sample"
