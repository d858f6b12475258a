"""An emulated Cortex-A53 board with no network, and the hands that plug, probe and switch it off."""
import json
import random
import subprocess
import time
from datetime import timedelta

from rig.card import Card
from rig.checks import PATIENCE_SECONDS, expect
from rig.pyranometer import Pyranometer
from rig.wire import accept, bound, read_exactly

ADAPTER = {"driver": "usb-serial", "id": "adapter", "chardev": "rs485", "serial": "A1"}
# The registers of the board's PL061, which is /dev/gpiochip0.
GPIO_DATA, GPIO_DIRECTION = 0x090303FC, 0x09030400


class Machine:
    def __init__(self, image, disk, sockets, console, now):
        self.disk = disk
        self.card = self.pyranometer = self.mqtt = None
        self._image, self._sockets, self._console = image, sockets, console
        self._clock_set = (now, time.monotonic())
        self._qemu = self._agent = self._monitor = None
        self._links = []
        self._events = set()

    @property
    def now(self):
        """The true time in the guest's world. It runs on while the power is off."""
        then, seconds = self._clock_set
        return then + timedelta(seconds=time.monotonic() - seconds)

    @property
    def is_on(self):
        return self._qemu is not None

    def skip_to(self, now):
        self._clock_set = (now, time.monotonic())

    def power_on(self, clock=None, has_adapter=True, stick=None, card_steps=None):
        """`clock` is what the real-time clock shows, `stick` a file that becomes /dev/vdb."""
        self.card = Card(self.disk, self._sockets / "card", on_losing_power=self._halt)
        self.card.lose_power_after(card_steps)
        self.pyranometer = Pyranometer(self._sockets / "rs485")
        servers = [bound(self._sockets / name) for name in ("monitor", "agent", "mqtt")]
        command = [
            "qemu-system-aarch64", "-M", "virt", "-cpu", "cortex-a53", "-smp", "2", "-m", "512", "-nic", "none", "-no-reboot",
            "-display", "none", "-rtc", f"base={clock or self.now:%FT%T}",
            "-kernel", self._image / "kernel", "-initrd", self._image / "initrd",
            "-append", f"console=ttyAMA0 quiet panic=-1 cryptomgr.notests systemd.default_timeout_start_sec={PATIENCE_SECONDS}",
            "-chardev", f"file,id=console,path={self._console},append=on", "-serial", "chardev:console",
            "-drive", f"file=nbd:unix:{self._sockets}/card,format=raw,if=virtio,cache=writeback,werror=report",
            "-mon", "monitor,mode=control", "-device", "qemu-xhci", "-device", "virtio-serial-pci"]
        for name in ("monitor", "agent", "mqtt", "rs485"):
            command += ["-chardev", f"socket,id={name},path={self._sockets / name}"]
        for name in ("agent", "mqtt"):
            command += ["-device", f"virtserialport,chardev={name},name={name}"]
        if stick:
            command += ["-drive", f"file={stick},format=raw,if=virtio,readonly=on"]
        self._qemu = subprocess.Popen(command, stdin=subprocess.DEVNULL)
        monitor, self._agent, self.mqtt = self._links = [accept(server) for server in servers]
        self._monitor = monitor.makefile("rw")
        self._ask_qemu("qmp_capabilities")
        if has_adapter:
            self.plug_adapter()

    def boot(self, **options):
        self.power_on(**options)
        self.wait_for_agent()

    def wait_for_agent(self):
        expect(self._read_field() == "ready", "the guest's agent to greet")

    def cut_power(self, chance=None, surviving_share=0):
        """Returns the number of pages that the card was given and has lost."""
        self._qemu.kill()
        return self._end(chance or random.Random(0), surviving_share)

    def shut_down(self):
        self._agent.sendall(b"systemctl poweroff\0")
        self._qemu.wait(PATIENCE_SECONDS)
        self._end(random.Random(0), surviving_share=1)

    def attempt(self, command):
        """Runs a bash command as root, and returns its status and output."""
        self._agent.sendall(command.encode() + b"\0")
        return int(self._read_field()), self._read_field()

    def run(self, command):
        status, output = self.attempt(command)
        expect(status == 0, f"`{command}` to succeed, but it ended with {status}:\n{output}\n")
        return output

    def plug_adapter(self):
        self._ask_qemu("device_add", **ADAPTER)

    def unplug_adapter(self):
        self._ask_qemu("device_del", id=ADAPTER["id"])
        # Until then, the adapter still holds its line to the sensor.
        while "DEVICE_DELETED" not in self._events:
            self._hear_qemu()

    def pin_level(self, pin):
        """What a meter on the pin would show: "high", "low" or "floating"."""
        if not self._read_register(GPIO_DIRECTION) >> pin & 1:
            return "floating"
        return "high" if self._read_register(GPIO_DATA) >> pin & 1 else "low"

    def _halt(self):
        """The guest must not live to see its disk go."""
        self._qemu.kill()
        self._qemu.wait()

    def _end(self, chance, surviving_share):
        self._qemu.wait()
        self._qemu = None
        for link in self._links:
            link.close()
        return self.card.settle(chance, surviving_share)

    def _read_field(self):
        field = bytearray()
        while (byte := read_exactly(self._agent, 1)) != b"\0":
            field += byte
        return field.decode(errors="replace")

    def _read_register(self, address):
        return int(self._ask_qemu("human-monitor-command", **{"command-line": f"xp /1wx {address:#x}"}).split()[-1], 16)

    def _ask_qemu(self, command, **arguments):
        self._events.clear()
        print(json.dumps({"execute": command, "arguments": arguments}), file=self._monitor, flush=True)
        while "return" not in (reply := self._hear_qemu()):
            expect("error" not in reply, f"qemu to carry out {command}, but it said {reply}")
        return reply["return"]

    def _hear_qemu(self):
        if not (line := self._monitor.readline()):
            raise ConnectionError("qemu has ended.")
        message = json.loads(line)
        self._events.add(message.get("event"))
        return message
