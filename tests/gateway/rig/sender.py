"""Sends weather to the embedded broker. It runs outside the guest, so that a power cut cannot make it forget an answer."""
import json
import struct
from datetime import timedelta

from rig.checks import expect_equal
from rig.wire import read_exactly

# MQTT 3.1.1.
CONNECT, CONNACK, PUBLISH_QOS_1, PUBACK, DISCONNECT = 0x10, 0x20, 0x32, 0x40, 0xE0
PORT = "/dev/virtio-ports/mqtt"


def weather(source, run, members=10, hours=48):
    """A product from the hour of its run, with a rough summer's day in each member."""
    start = run.replace(minute=0, second=0)
    clear_wm2 = [max(0, 850 - 15 * ((start + timedelta(hours=step)).hour - 11.5) ** 2) for step in range(hours)]
    ghi = [[round(value * (1 - 0.5 * member / members), 3) for value in clear_wm2] for member in range(members)]
    return {"schema": 1, "kind": "weather", "source": source, "run": f"{run:%FT%TZ}", "start": f"{start:%FT%TZ}",
            "step_minutes": 60, "variables": {"ghi": ghi}}


def text(value):
    return struct.pack(">H", len(value)) + value.encode()


class Sender:
    def __init__(self, machine):
        self._link = machine.mqtt
        self._is_open = True
        # A virtio port has no end of file, so a DISCONNECT stands for the broker's hanging up.
        machine.run(f"(set +e; socat OPEN:{PORT} TCP:127.0.0.1:1884; printf '\\{DISCONNECT:o}\\0' >{PORT}) &>/dev/null &")
        self._write(CONNECT, text("MQTT") + bytes([4, 2, 0, 0]) + text("weather"))
        expect_equal(self._read(), (CONNACK, b"\0\0"), "the broker's answer to the login")

    def __enter__(self):
        return self

    def __exit__(self, failure, *_):
        if self._is_open and not failure:
            self._write(DISCONNECT, b"")
            self._read()

    def send(self, product):
        """Returns whether the product was acknowledged."""
        topic = f"solaredge/north-field/products/{product['source']}"
        self._write(PUBLISH_QOS_1, text(topic) + b"\0\1" + json.dumps(product).encode())
        return self._read() == (PUBACK, b"\0\1")

    def _write(self, kind, body):
        header, length = bytearray([kind]), len(body)
        while length > 127:
            header.append(length & 127 | 128)
            length >>= 7
        self._link.sendall(header + bytes([length]) + body)

    def _read(self):
        kind, length = read_exactly(self._link, 2)
        self._is_open = kind != DISCONNECT
        return kind, read_exactly(self._link, length)
