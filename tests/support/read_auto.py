"""read_auto.py FILE: prints the last point of a b. file, as AUTO's own reader finds it."""

import json
import sys

import numpy

numpy.bool = bool  # which AUTO-07p 0.9.2 expects
sys.path.insert(0, "/usr/lib/auto-07p/python")
from auto import parseB  # noqa: E402

(branch,) = parseB.parseB(sys.argv[1]).branches
print(json.dumps({"values": [branch[name][-1] for name in branch.coordnames], "point": int(branch.stability()[-1])}))
