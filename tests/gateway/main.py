"""Runs scenarios on the virtual gateway, each on a disk of its own. tests/gateway/run prepares for it and starts it."""
import argparse
import contextlib
import signal
import sys
import tempfile
import time
import traceback
from pathlib import Path

from rig.bench import Bench
from rig.checks import Failure
from scenarios import ageing, installing, power, supervision, wiring

SCENARIOS = {scenario.__name__.replace("_", "-"): scenario for scenario in (
    installing.installation, installing.credentials, installing.upgrade, wiring.serial_adapter, wiring.relays,
    supervision.watchdog, supervision.memory_cap, ageing.read_only_root, ageing.wrong_clock,
    power.lost_writes, power.kill_then_cut, power.power_cuts)}
FORMS = {"short": ["installation", "relays", "power-cuts"], "whole": list(SCENARIOS)}


def read_options():
    parser = argparse.ArgumentParser(prog="tests/gateway/run")
    parser.add_argument("names", nargs="+", choices=[*FORMS, *SCENARIOS], metavar="NAME", help="%(choices)s")
    parser.add_argument("--cuts", type=int, help="the number of power cuts: 30, or 3 in the short form")
    parser.add_argument("--seed", type=int, default=1, help="chooses their moments")
    parser.add_argument("--list", action="store_true", help=argparse.SUPPRESS)
    for name in ("--image", "--package", "--released-package", "--logs"):
        parser.add_argument(name, type=Path, help=argparse.SUPPRESS)
    options = parser.parse_args()
    options.cuts = options.cuts or (3 if "short" in options.names else 30)
    return options


def passes(name, options):
    began = time.monotonic()
    log = options.logs / f"{name}.log"
    log.unlink(missing_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(options, Path(scratch), log)
        try:
            note = SCENARIOS[name](bench)
            print(f"ok: {name} in {time.monotonic() - began:.0f} s" + (f": {note}" if note else ""), flush=True)
            return True
        except (Failure, OSError):
            print(f"FAILED: {name} after {time.monotonic() - began:.0f} s; see {log}\n{traceback.format_exc()}", flush=True)
            if bench.machine.is_on:
                with contextlib.suppress(OSError), log.open("a") as file:
                    file.write(bench.machine.attempt("journalctl --output short-monotonic")[1])
            return False
        finally:
            if bench.machine.is_on:
                bench.machine.cut_power()


def main():
    # So that qemu is ended, as after Ctrl+C.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    options = read_options()
    names = [name for given in options.names for name in FORMS.get(given, [given])]
    if options.list:
        print(*names)
        return 0
    options.logs.mkdir(parents=True, exist_ok=True)
    results = [passes(name, options) for name in names]
    print(f"{sum(results)} of {len(results)} scenarios passed on the emulated gateway.")
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
