"""The tank's cost. The point arrives as JSON on standard input."""

import json
import math
import sys

point = json.load(sys.stdin)
diameter, height = point["diameter"], point["height"]
if height > 3 * diameter:
    sys.exit("the solver diverged: the tank is too slender")

print("meshing... solving...")  # Only the last line is read.
ends = 2 * math.pi / 4 * diameter**2
wall = math.pi * diameter * height
print(120 * ends + 80 * wall * (1 + height / 20))
