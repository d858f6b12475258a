"""The installed service, seen as its operator and its controllers see it."""
import json
import shlex
from datetime import datetime

from rig.checks import expect, expect_equal, wait_for
from rig.sender import Sender, weather

STATE = "/var/lib/solaredge"


class Service:
    def __init__(self, machine):
        self._machine = machine

    def unit(self, name):
        """A property of the systemd unit."""
        return self._machine.run(f"systemctl show solaredge --value --property {name}")

    def log(self):
        """The unit's journal since the boot."""
        return self._machine.run("journalctl --sync; journalctl --unit solaredge --output cat")

    def get(self, route):
        return json.loads(self._machine.run(f"curl --silent --show-error --fail http://127.0.0.1:8080/api/v1/{route}"))

    def problems(self):
        return {problem["kind"] for problem in self.get("status")["problems"]}

    def sensor(self, name):
        return next(sensor for sensor in self.get("status")["sensors"] if sensor["id"] == name)

    def sources(self):
        """Those that the latest forecast draws on."""
        return {entry["source"] for entry in self.get("forecast")["inputs"] if entry["state"] == "fresh"}

    def query(self, sql):
        """Reads the store as the service's user, and leaves its log as it is."""
        return self._machine.run("setpriv --reuid solaredge --regid solaredge --clear-groups "
                                 f"sqlite3 -readonly -cmd '.timeout 60000' {STATE}/solaredge.db {shlex.quote(sql)}").splitlines()

    def stored_runs(self, source):
        rows = self.query(f"SELECT strftime('%Y-%m-%dT%H:%M:%SZ', time_ms / 1000, 'unixepoch') FROM product "
                          f"WHERE source = '{source}' AND kind = 'weather'")
        return set(rows)

    def offer(self, source, **size):
        """Sends one run of a source, and returns whether it was acknowledged."""
        with Sender(self._machine) as sender:
            return sender.send(weather(source, self._machine.now, **size))

    def feed(self, source):
        """Sends one run of a source, and waits for a forecast that draws on it."""
        expect(self.offer(source), f"the product of {source} to be acknowledged")
        self.wait_for_source(source)

    def wait_for_source(self, source):
        wait_for(lambda: source in self.sources(), f"a forecast that draws on {source}")

    def wait_for_reading(self, ghi_wm2):
        self._machine.pyranometer.ghi_wm2 = ghi_wm2
        wait_for(lambda: self.sensor("mast")["value"] == ghi_wm2, f"a reading of {ghi_wm2} W/m²")

    def wait_until_ready(self, restarts=0):
        """Waits, without helping, until systemd counts the unit as started. Returns the forecast that it must then have."""
        def is_ready():
            unit = dict(line.split("=") for line in self._machine.run(
                "systemctl show solaredge --property ActiveState,NRestarts").splitlines())
            expect(unit["ActiveState"] != "failed" and int(unit["NRestarts"]) <= restarts, f"a sound start, but found {unit}")
            return unit == {"ActiveState": "active", "NRestarts": str(restarts)}

        wait_for(is_ready, "the unit to be active")
        status, forecast = self.get("status"), self.get("forecast")
        expect(status["healthy"], "a healthy service")
        expect_equal(forecast["site"], "north-field", "the forecast's site")
        expect(5 < max(forecast["power_kw"]["mean"]) <= 620, "a forecast of power that the plant could give")
        issued, started = (datetime.fromisoformat(time) for time in (forecast["issued"], status["started"]))
        expect(issued >= started.replace(microsecond=0), f"a forecast since the start at {started}, but it is from {issued}")
        return forecast
