"""A Modbus RTU sensor at the far end of the guest's USB serial adapter."""
import struct

from rig.wire import listen, read_exactly

UNIT, READ_INPUT_REGISTERS = 1, 4


def with_checksum(frame):
    crc = 0xFFFF
    for byte in frame:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ (0xA001 if crc & 1 else 0)
    return frame + struct.pack("<H", crc)


class Pyranometer:
    """Holds the irradiance in input register 0."""

    def __init__(self, socket_path):
        self.ghi_wm2 = 600
        listen(socket_path, self._serve)

    def _serve(self, link):
        request = with_checksum(struct.pack(">BBHH", UNIT, READ_INPUT_REGISTERS, 0, 1))
        heard = b""
        while True:
            # Unplugging may cut a request short, so the next is looked for at every byte.
            heard = (heard + read_exactly(link, 1))[-len(request):]
            if heard == request:
                link.sendall(with_checksum(struct.pack(">BBBh", UNIT, READ_INPUT_REGISTERS, 2, self.ghi_wm2)))
