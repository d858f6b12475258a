"""A board whose card or clock battery has worn out."""
from datetime import timedelta

from rig import manual
from rig.checks import expect, expect_equal, wait_for

COUNT_DATED = "SELECT count(*) FROM measurement; SELECT count(*) FROM forecast"


def wait_for_read_only_root(machine):
    wait_for(lambda: "Read-only file system" in machine.attempt("touch /probe; sync /probe")[1], "a read-only root")


def forecasts_from_memory(service, source):
    expect(not service.offer(source), f"no acknowledgement of {source}, which cannot be stored")
    service.wait_for_source(source)
    expect("store_failing" in service.problems(), "the problem store_failing")


def read_only_root(bench):
    machine, service = bench.boot_installed()
    service.feed("sound")

    # A root that is read-only at the start, and is then made writable.
    machine.run("systemctl stop solaredge; mount -o remount,ro /; systemctl start solaredge")
    expect("sound" in service.sources(), "the stored weather in a forecast from a read-only root")
    forecasts_from_memory(service, "waiting")
    manual.type_in(machine, manual.block("docs/install.md", "remount,rw /"))
    wait_for(lambda: "store_failing" not in service.problems(), "the store to recover")
    expect(service.stored_runs("waiting"), "the product that waited to be stored")

    # A card that takes no more writes, for which ext4 gives up until the next boot.
    machine.card.fails_writes = True
    forecasts_from_memory(service, "unstored")
    wait_for_read_only_root(machine)
    machine.run("systemctl kill --signal KILL solaredge")
    service.wait_until_ready(restarts=1)
    expect({"sound", "waiting"} <= service.sources(), "the stored weather after a restart on that card")
    service.wait_for_reading(570)
    forecasts_from_memory(service, "restarted")

    machine.cut_power()
    machine.boot()
    service.wait_until_ready()
    expect({"sound", "waiting"} <= service.sources(), "the stored weather once the card works again")
    service.feed("mended")
    expect_equal({"store_failing", "store_damaged"} & service.problems(), set(), "the store's problems")


def wrong_clock(bench):
    machine, service = bench.machine, bench.service
    bench.take_installed_disk()
    for problem, clock in (("clock_behind", machine.now.replace(year=2000)), ("clock_ahead", machine.now + timedelta(days=3650))):
        machine.boot(clock=clock)
        service.wait_until_ready()
        expect(problem in service.problems(), f"the problem {problem}")
        dated = service.query(COUNT_DATED)
        source = problem.replace("_", "-")
        expect(service.offer(source), "a product to be acknowledged under the wrong clock")
        service.wait_for_reading(580)
        # A minute of samples has closed once the next but one has begun.
        minute = int(machine.run("date +%s")) // 60
        wait_for(lambda: int(machine.run("date +%s")) > (minute + 1) * 60 + 10, "a minute to close")
        expect_equal(service.query(COUNT_DATED), dated, "the numbers of measurements and forecasts under the wrong clock")

        machine.run(f"date --utc --set '{machine.now:%F %T}'")
        wait_for(lambda: not {"clock_behind", "clock_ahead"} & service.problems(), "the clock to be trusted")
        service.wait_for_source(source)
        expect_equal(service.unit("NRestarts"), "0", "the restarts")
        latest_ms = int(service.query("SELECT max((SELECT max(issued_ms) FROM forecast), max(arrival_ms)) FROM product")[0])
        expect(abs(latest_ms / 1000 - machine.now.timestamp()) < 3600, "the store to end in the true present")
        earliest_ms = int(service.query("SELECT min((SELECT min(issued_ms) FROM forecast), min(arrival_ms)) FROM product")[0])
        expect(machine.now.timestamp() - earliest_ms / 1000 < 86400, "no forecast or product to be dated in the past")
        machine.shut_down()
