"""The tank's volume. The point arrives as arguments."""

import math
import sys

diameter, height = map(float, sys.argv[1:])
print(math.pi / 4 * diameter**2 * height)
