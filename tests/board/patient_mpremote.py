"""mpremote with time to wait: the emulated Pico runs many times slower than the wall clock."""

import sys

from mpremote import main, transport_serial

PATIENCE_S = 900

read_until = transport_serial.SerialTransport.read_until


def read_patiently(self, min_num_bytes, ending, timeout=10, *others, **named):
    return read_until(self, min_num_bytes, ending, timeout and PATIENCE_S, *others, **named)


if __name__ == "__main__":
    transport_serial.SerialTransport.read_until = read_patiently
    sys.exit(main.main())
