"""Power cuts, in which the guest's page cache and the card's unflushed writes are lost."""
import contextlib
import random
from datetime import timedelta

from rig.checks import expect, expect_equal, wait_for
from rig.sender import Sender, weather
from rig.service import STATE
from scenarios.installing import import_history

SOURCE = "ensemble"
# Of the writes that the card had not flushed. With some kept, they are in effect torn and out of order.
SURVIVING_SHARES = (0, 0.5, 0.9)


def lost_writes(bench):
    """The control: power_cuts would prove nothing on a machine that kept what was not flushed."""
    machine, service = bench.boot_installed()
    # Nothing else may flush between these writes and the cut.
    machine.run("systemctl stop solaredge; mount -o remount,commit=3600 /; echo 0 >/proc/sys/vm/dirty_writeback_centisecs")
    machine.run("cd /root; for file in flushed in-memory on-card; do printf %4096s old >$file; done; sync")
    write = "printf %4096s new | dd bs=4096 iflag=fullblock status=none"
    machine.run(f"cd /root; {write} of=flushed conv=notrunc,fsync; {write} of=in-memory conv=notrunc; "
                f"{write} of=on-card conv=notrunc oflag=direct")
    read = "cd /root; cat flushed in-memory on-card"
    expect_equal(machine.run(read).split(), ["new", "new", "new"], "the files before the cut")
    machine.cut_power()
    machine.boot()
    expect_equal(machine.run(read).split(), ["new", "old", "old"], "the files after the cut")

    # Were the service not to flush, this is what would become of an acknowledged product.
    service.wait_until_ready()
    machine.card.ignores_flushes = True
    service.feed(SOURCE)
    expect(service.stored_runs(SOURCE), "the product in the store before the cut")
    machine.cut_power()
    machine.boot()
    service.wait_until_ready()
    expect_equal(service.stored_runs(SOURCE), set(), "the products left by a card that ignores flushes")


def kill_then_cut(bench):
    """A kill leaves a product written but not flushed. Its sender tries again, and the power goes right after the answer."""
    machine, service = bench.boot_installed()
    # The first write to a new log flushes its header, which is not the flush that is meant.
    service.feed("earlier")
    machine.run("mount -o remount,commit=3600 /; echo 0 >/proc/sys/vm/dirty_writeback_centisecs")
    process = service.unit("MainPID")
    machine.run(f"strace --follow-forks --attach {process} --trace fsync,fdatasync "
                "--inject fsync,fdatasync:error=EIO:signal=KILL &>/run/strace.log &")
    wait_for(lambda: "attached" in machine.run("cat /run/strace.log"), "strace to attach")
    product = weather(SOURCE, machine.now)
    with Sender(machine) as sender:
        expect(not sender.send(product), "no acknowledgement from a service that is killed as it flushes")
    service.wait_until_ready(restarts=1)
    expect_equal(service.stored_runs(SOURCE), {product["run"]}, "the products in the page cache")

    with Sender(machine) as sender:
        expect(sender.send(product), "the repeat to be acknowledged")
    machine.cut_power()
    machine.boot()
    service.wait_until_ready()
    expect_equal(service.stored_runs(SOURCE), {product["run"]}, "the products after the cut")


class Outages:
    """Each `during_` method works the gateway until the power has gone, or until its own work is done."""

    def __init__(self, machine, service):
        self.acknowledged = set()
        self._machine, self._service = machine, service
        self._run = machine.now - timedelta(hours=2)

    def during_products(self, chance):
        with self._until_the_cut(), Sender(self._machine) as sender:
            self._machine.card.lose_power_after(chance.randrange(80))
            for _ in range(80):
                self._send(sender, chance)

    def after_an_acknowledgement(self, chance):
        with Sender(self._machine) as sender:
            for _ in range(chance.randint(1, 5)):
                self._send(sender, chance)

    def during_a_restart(self, chance):
        """A stop saves the state and folds the store's log into its file, and a start opens both."""
        self.after_an_acknowledgement(chance)
        with self._until_the_cut():
            self._machine.card.lose_power_after(chance.randrange(50))
            self._machine.run("systemctl restart solaredge")

    def during_a_boot(self, chance):
        """The power comes back, and goes again as the file system and the store recover."""
        self._machine.power_on(card_steps=chance.randrange(60))
        with self._until_the_cut():
            self._machine.wait_for_agent()
            self._service.wait_until_ready()

    def expect_recovery(self):
        service = self._service
        self._machine.boot()
        forecast = service.wait_until_ready()
        expect_equal(self.acknowledged - service.stored_runs(SOURCE), set(), "the acknowledged products that are missing")
        expect_equal(service.query("PRAGMA integrity_check"), ["ok"], "the store's integrity")
        expect_equal(self._machine.run(f"find {STATE} -name 'damaged-*'"), "", "the stores set aside as damaged")
        expect_equal({"store_failing", "store_damaged", "partial_history"} & service.problems(), set(), "the store's problems")
        log = service.log()
        expect("Resumed from the state" in log and "saved state is not used" not in log, "the saved state to be restored")
        expect(any(entry["source"] == SOURCE for entry in forecast["inputs"]), "the stored weather in the first forecast")

    def _send(self, sender, chance):
        self._run += timedelta(seconds=1)
        product = weather(SOURCE, self._run, members=chance.choice((1, 10, 51)))
        expect(sender.send(product), "a product to be acknowledged")
        self.acknowledged.add(product["run"])

    @contextlib.contextmanager
    def _until_the_cut(self):
        try:
            yield
        except ConnectionError:
            if not self._machine.card.has_lost_power:
                raise


def power_cuts(bench):
    machine, service = bench.boot_installed()
    import_history(machine, days=5)
    wait_for(lambda: "Saved what" in service.log().rpartition("Starting solaredge")[2], "the history to be learned and saved")
    outages = Outages(machine, service)
    outages.after_an_acknowledgement(random.Random(bench.options.seed))
    moments = (outages.during_products, outages.during_a_restart, outages.during_a_boot, outages.during_products,
               outages.during_a_restart, outages.after_an_acknowledgement)
    lossy_cuts = 0
    for cut in range(bench.options.cuts):
        # One generator a cut, so that the timing of one cannot change the moments of the next.
        chance = random.Random(f"{bench.options.seed} {cut}")
        moment, surviving_share = moments[cut % len(moments)], chance.choice(SURVIVING_SHARES)
        if moment != outages.during_a_boot and not machine.is_on:
            outages.expect_recovery()
        moment(chance)
        place = "at a write or flush" if machine.card.has_lost_power else "at its end"
        lost_pages = machine.cut_power(chance, surviving_share)
        lossy_cuts += lost_pages > 0
        print(f"  cut {cut + 1}: {moment.__name__.replace('_', ' ')}, {place}; the card lost {lost_pages} pages", flush=True)
    outages.expect_recovery()
    expect(lossy_cuts > 0 or bench.options.cuts < 30, "some of so many cuts to undo writes on the card")
    service.wait_for_reading(590)
    return (f"{bench.options.cuts} cuts, of which {lossy_cuts} undid writes on the card; "
            f"all {len(outages.acknowledged)} acknowledged products kept")
