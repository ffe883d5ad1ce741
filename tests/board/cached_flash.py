"""The RP2040's flash cache, which rp2040py leaves out of its timing.

The interpreter runs from flash through 16 KB of cache: two ways, and lines of 8 bytes that take
about 50 cycles to fill. Here the older way is always the one replaced, and the bus is never busy.
"""

_FLASH = range(0x10000000, 0x11000000)
_LINE_BYTES = 8
_SETS = 1024
_FILL_CYCLES = 50
_CYCLE_NS = 8
_PIO_STRIDE = 5  # rp2040py runs one PIO instruction a call at most, so a stall goes in pieces.

# By a Thumb instruction's top five bits: the size of each load from a register plus an offset.
_IMMEDIATE_LOAD_BYTES = {0b01101: 4, 0b01111: 1, 0b10001: 2}
_LITERAL_LOAD, _MULTIPLE_LOAD = 0b01001, 0b11001
_REGISTER_LOADS = range(0x5600, 0x6000)


def _read_by(instruction, address, registers):
    """Return where the instruction at `address` reads from, or 0."""
    top, base = instruction >> 11, registers[instruction >> 3 & 7]
    if top in _IMMEDIATE_LOAD_BYTES:
        return base + _IMMEDIATE_LOAD_BYTES[top] * (instruction >> 6 & 0x1F)
    if top == _LITERAL_LOAD:
        return (address + 4) // 4 * 4 + 4 * (instruction & 0xFF)
    if top == _MULTIPLE_LOAD:
        return registers[instruction >> 8 & 7]
    if instruction in _REGISTER_LOADS:
        return (base + registers[instruction >> 6 & 7]) % 2**32
    return 0


class CachedFlash:
    """Runs the chip, far more slowly than rp2040py's own loop, and counts where its time goes."""

    def __init__(self, chip):
        self._chip = chip
        self._ways = [[None, None] for _ in range(_SETS)]
        self.cycles = self.interrupt_cycles = 0

    def _wait_for(self, address):
        if address not in _FLASH:
            return 0
        line = address // _LINE_BYTES
        ways = self._ways[line % _SETS]
        if ways[0] == line:
            return 0
        evicted, ways[1], ways[0] = ways[1], ways[0], line
        return 0 if evicted == line else _FILL_CYCLES

    def run(self, duration):
        chip, core, clock = self._chip, self._chip.core, self._chip.clock
        end_ns = clock.nanos + duration * 1e9
        while clock.nanos < end_ns:
            cycles = _PIO_STRIDE
            if not core.waiting:
                address = core.registers[15] & ~1
                read = _read_by(chip.read_uint16(address), address, core.registers)
                cycles = self._wait_for(address) + self._wait_for(read)
                cycles += core.execute_instruction()
            self.cycles += cycles
            self.interrupt_cycles += cycles if core.ipsr else 0
            for left in range(cycles, 0, -_PIO_STRIDE):
                clock.tick(min(left, _PIO_STRIDE) * _CYCLE_NS)
                for pio in chip.pio:
                    if not pio.stopped:
                        pio.advance(min(left, _PIO_STRIDE))
