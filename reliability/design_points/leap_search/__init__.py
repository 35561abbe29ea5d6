"""Design points where variables leap, so that no search by derivatives from the origin can find them.

`starts` finds failing points on lines beyond each promising set of leaps. From the nearest of those, `descent` finds
the design points, with each variable held between its leaps.
"""

from .descent import Point
from .nearest import SAME_POINT, nearest_points
from .regions import Region, every_leap, linear_region

__all__ = ["SAME_POINT", "Point", "Region", "every_leap", "linear_region", "nearest_points"]
