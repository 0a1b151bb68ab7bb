"""read_exports.py DIR: loads a run's tables with pandas and its b. file with AUTO, and compares them."""

import glob
import sys

import numpy
import pandas

numpy.bool = bool  # which AUTO-07p 0.9.2 expects
sys.path.insert(0, "/usr/lib/auto-07p/python")
from auto import parseB  # noqa: E402

directory = sys.argv[1]
for path in glob.glob(f"{directory}/**/*.csv", recursive=True):
    assert len(pandas.read_csv(path)) > 0, path

table = pandas.read_csv(f"{directory}/branch.csv")
(branch,) = parseB.parseB(glob.glob(f"{directory}/b.*")[0]).branches
assert numpy.allclose(branch["eps"], table.eps, rtol=1e-10) and numpy.allclose(branch["speed"], table.speed, rtol=1e-10)
special = table.dropna(subset="type")
assert branch.getLabels() == list(special.label)
assert [branch(label)["TY name"] for label in special.label] == list(special.type)
print("stretches", *branch.stability())
