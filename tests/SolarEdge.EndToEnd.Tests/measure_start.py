"""Measures start-up time and memory, on an empty store and on years of simulated history.

Usage: python3 measure_start.py EXECUTABLE [YEARS]

The history has a GHI mean every minute, and every day a 51-member ensemble of 96 hours.
"""
import gzip
import json
import math
import random
import re
import sqlite3
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

HOUR, DAY = 3600, 86400
SITE = """
site = { id = "field", latitude = 0.5, longitude = 0 }
inverter = [{ id = "main", ac_kw = 500 }]
array = [{ id = "field", inverter = "main", dc_kw = 620, tilt_deg = 10, azimuth_deg = 180 }]
broker = { listen = "127.0.0.1:18841" }
http = { listen = "127.0.0.1:18842" }
storage = { directory = "state" }
"""


def fill(store, days):
    rng = random.Random(1)
    now = int(time.time())
    first_day = now // DAY - days
    clearness = {day: rng.uniform(0.3, 1) for day in range(first_day, first_day + days + 6)}

    def ghi(t):
        return max(0, -950 * math.cos(math.tau * t / DAY)) * clearness[t // DAY] * rng.uniform(0.8, 1.1)

    def stamp(t):
        return time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(t))

    with sqlite3.connect(store) as db:
        db.execute("INSERT INTO channel VALUES (1, 'mast', 'ghi')")
        db.executemany("INSERT INTO measurement VALUES (?, 1, 60000, ?, 0)",
                       ((t * 1000, ghi(t - 30)) for t in range(first_day * DAY + 60, now, 60)))
        for run in range(first_day * DAY, now, DAY):
            members = [[round(ghi(run + hour * HOUR + HOUR // 2)) for hour in range(96)] for _ in range(51)]
            message = dict(schema=1, kind="weather", source="ensemble", run=stamp(run), start=stamp(run), step_minutes=60,
                           variables=dict(ghi=members))
            db.execute("INSERT INTO product VALUES (NULL, 'ensemble', 'weather', ?, ?, ?, 1, ?)",
                       (run * 1000, (run + 96 * HOUR) * 1000, run * 1000, gzip.compress(json.dumps(message).encode(), 1)))
    db.close()


def run_until(executable, site, text, linger_s=0):
    """Seconds until the service logs the text, then its resident and peak memory in MiB."""
    started = time.monotonic()
    with subprocess.Popen([executable, "run", "--site", site], stderr=subprocess.PIPE, text=True) as service:
        for line in service.stderr:
            if text in line:
                break
            if " info: " not in line:
                print(line, end="", file=sys.stderr)
        else:
            sys.exit("The service ended early.")
        seconds = time.monotonic() - started
        time.sleep(linger_s)
        status = Path(f"/proc/{service.pid}/status").read_text()
        service.terminate()
    return seconds, *(int(re.search(rf"{key}:\s*(\d+)", status)[1]) / 1024 for key in ("VmRSS", "VmHWM"))


def main(executable, years="5"):
    with tempfile.TemporaryDirectory() as folder:
        site = Path(folder, "site.toml")
        site.write_text(SITE)
        for name, settled in (("empty store", "Forecasting for"), (f"{years} years", "whole stored history")):
            if name != "empty store":
                fill(Path(folder, "state", "solaredge.db"), round(365 * float(years)))
            first = statistics.median(run_until(executable, site, "Forecasting for")[0] for _ in range(5))
            learned, resident, peak = run_until(executable, site, settled, linger_s=5)
            print(f"{name}: first forecast {first:.2f} s, settled {learned:.1f} s,",
                  f"resident {resident:.0f} MiB, peak {peak:.0f} MiB")


if __name__ == "__main__":
    main(*sys.argv[1:])
