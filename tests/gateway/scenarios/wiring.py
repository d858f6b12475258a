"""The serial adapter and the pins, through the kernel's real drivers."""
import re

from rig.checks import expect, expect_equal, wait_for

# As in guest/additions.toml.
ON_WHEN_LOW, ON_WHEN_HIGH = 4, 5
OFF, ON = ("high", "low"), ("low", "high")
TRACING = "/sys/kernel/tracing"
CONTACT = """
[[sensor]]
id = "contact"
quantity = "curtailed"
profile = "gpio"
device = "/dev/gpiochip0"
pin = 6
pull = "down"
active_low = true
"""


def serial_adapter(bench):
    machine, service = bench.boot_installed(has_adapter=False)
    process = service.unit("MainPID")
    for ghi_wm2 in (510, 520, 530):
        wait_for(lambda: service.sensor("mast")["error"], "the missing adapter to be reported")
        machine.plug_adapter()
        service.wait_for_reading(ghi_wm2)
        expect_equal(service.sensor("mast")["error"], None, "the sensor's error")
        machine.unplug_adapter()

    wait_for(lambda: service.sensor("mast")["error"], "the missing adapter to be reported")
    service.feed("unplugged")
    machine.plug_adapter()
    service.wait_for_reading(540)
    # Between two polls, so that the port is still open, and the adapter comes back under another name.
    machine.unplug_adapter()
    machine.plug_adapter()
    service.wait_for_reading(550)
    expect_equal(service.unit("MainPID"), process, "the service's process")
    held = set(machine.run(f"find /proc/{process}/fd -ignore_readdir_race -lname '/dev/ttyUSB*' -printf '%l\\n'").splitlines())
    expect_equal(held, {machine.run("realpath /dev/serial/by-id/*")}, "the ports held open")


def relays(bench):
    machine, service = bench.boot_installed()

    def levels():
        return machine.pin_level(ON_WHEN_LOW), machine.pin_level(ON_WHEN_HIGH)

    def expect_steps(steps, when):
        """The kernel's trace has every level that was set, however briefly."""
        wait_for(lambda: levels() == steps[-1], f"the levels {steps[-1]} {when}")
        trace = re.findall(r"gpio_value: (\d+) set (\d)", machine.run(f"cat {TRACING}/trace; : >{TRACING}/trace"))
        for index, pin in enumerate((ON_WHEN_LOW, ON_WHEN_HIGH)):
            found = ["high" if value == "1" else "low" for line, value in trace if int(line) == first_line + pin]
            expect_equal(found, [step[index] for step in steps], f"the levels of pin {pin} {when}")

    wait_for(lambda: levels() == ON, "the relays to be on after the boot")
    first_line = int(re.search(r"GPIOs (\d+)-", machine.run("cat /sys/kernel/debug/gpio"))[1])
    machine.run(f"echo 1 >{TRACING}/events/gpio/gpio_value/enable")
    expect("libgpiod" not in machine.run(f"cat /proc/{service.unit('MainPID')}/maps"), "no need of libgpiod")

    machine.run("systemctl stop solaredge")
    expect_steps([OFF], "at a stop")
    machine.run(f"echo '{CONTACT}' >>/etc/solaredge/site.toml; solaredge-admin check; systemctl start solaredge")
    expect_steps([OFF, ON], "at a check and a start")
    wait_for(lambda: service.sensor("contact")["value"] == 1, "the low input to be read as closed")

    machine.run("systemctl kill --signal KILL solaredge")
    service.wait_until_ready(restarts=1)
    expect_steps([OFF, ON], "from a kill to the restart")

    # The restart is held off, so that the look at the pins cannot come too late.
    machine.run("mkdir /run/systemd/system/solaredge.service.d; cd $_; printf '[Service]\\nRestart=no\\n' >hold.conf; "
                "systemctl daemon-reload; systemctl kill --signal KILL solaredge")
    wait_for(lambda: service.unit("ActiveState") == "failed", "the killed service to end")
    expect_equal(levels(), ON, "the levels that this chip's driver keeps after a kill")
