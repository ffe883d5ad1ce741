"""The world around the firmware in a replay or a simulation.

It runs in the firmware's process, so it imports only `rimguard`, itself and stock MicroPython.
"""

import gc

# On MicroPython each float is garbage, and finding room slows down as the heap fills with it.
if hasattr(gc, "threshold"):
    gc.threshold(1 << 21)
