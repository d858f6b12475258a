"""What systemd does for a service that hangs or grows."""
import time

from rig.checks import expect, expect_equal, wait_for

GROUP = "/sys/fs/cgroup/system.slice/solaredge.service"
MIB = 1 << 20


def watchdog(bench):
    machine, service = bench.boot_installed()
    first_ping = service.unit("WatchdogTimestampMonotonic")
    wait_for(lambda: service.unit("WatchdogTimestampMonotonic") != first_ping, "a second ping")
    service.feed("before")

    machine.run(f"kill -STOP {service.unit('MainPID')}")
    frozen = time.monotonic()
    service.wait_until_ready(restarts=1)

    expect("Failed with result 'watchdog'" in service.log(), "the watchdog to have ended the process")
    expect("before" in service.sources(), "the stored weather in the first forecast")
    return f"forecasting again {time.monotonic() - frozen:.0f} s after the freeze"


def memory_cap(bench):
    machine, service = bench.boot_installed()
    expect_equal(int(machine.run(f"cat {GROUP}/memory.max")), 256 * MIB, "the cap")
    # Each is about 7 MiB, of the 8 that a product may have.
    for source in ("vast-1", "vast-2", "vast-3"):
        expect(service.offer(source, members=256, hours=4096), f"the product of {source} to be acknowledged")
    service.wait_for_source("vast-3")
    expect_equal(service.unit("NRestarts"), "0", "the restarts under the largest products")
    peak_mib = int(machine.run(f"cat {GROUP}/memory.peak")) / MIB

    # This stands in for a leak: tail holds a line that never ends.
    machine.attempt(f"bash -c 'echo $$ >{GROUP}/cgroup.procs; exec tail /dev/zero'")
    service.wait_until_ready(restarts=1)

    expect("Memory cgroup out of memory" in machine.run("dmesg"), "the cap to have acted, and not the board's own limit")
    expect("Failed with result 'oom-kill'" in service.log(), "the unit to have been restarted for its memory")
    expect("vast-3" in service.sources(), "the stored weather in the first forecast")
    return f"peak of {peak_mib:.0f} MiB with its page cache"
