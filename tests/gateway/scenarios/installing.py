"""The package, as the manual says to install, set up and upgrade it."""
import shlex
from datetime import timedelta

from rig import manual
from rig.checks import expect, expect_equal, wait_for

HTTP_STATUS = "curl --silent --output /dev/null --write-out '%{http_code}' http://127.0.0.1:8080/api/v1/forecast"
FACTS = ("SELECT end_ms, channel, length_ms, value, failed_checks FROM measurement; "
         "SELECT id, source, time_ms, hex(sha3(body)) FROM product; SELECT id, issued_ms, hex(sha3(body)) FROM forecast")


def installation(bench):
    machine, service = bench.machine, bench.service
    bench.install(bench.options.package)
    service.wait_until_ready()
    expect_equal(machine.run("uname -m; ls /sys/class/net"), "aarch64\nlo", "the guest's processor and network")
    process = machine.run(f"cat /proc/{service.unit('MainPID')}/status")
    for line in (f"Uid:\t{machine.run('id -u solaredge')}\t", "CapBnd:\t0000000000000000", "NoNewPrivs:\t1", "Seccomp:\t2"):
        expect(line in process, f"the sandbox to give the process {line!r}")
    service.wait_for_reading(612)
    service.feed("first")
    manual.type_in(machine, "sudo solaredge-admin status\nsudo solaredge-admin forecast")
    expect_equal(machine.run("find /var/lib/solaredge ! -user solaredge"), "", "the files that the service does not own")
    expect_equal(machine.run("journalctl --quiet --unit solaredge --priority err"), "", "the errors in the log")
    bench.keep_as_installed()


def credentials(bench):
    machine, service = bench.boot_installed()
    manual.type_in(machine, manual.block("docs/install.md", "/etc/credstore/http.token"))
    table, key = manual.block("docs/install.md", "$CREDENTIALS_DIRECTORY/http.token").splitlines()
    # `init` has written the table already.
    machine.run("sed -i " + shlex.quote(f"/^\\{table}/a {key}") + " /etc/solaredge/site.toml")
    manual.type_in(machine, "sudo systemctl restart solaredge\nsudo solaredge-admin status")

    token = machine.run("cat /etc/credstore/http.token")
    expect_equal(machine.run(HTTP_STATUS), "401", "the reply without the token")
    expect_equal(machine.run(f"{HTTP_STATUS} --header 'Authorization: Bearer {token}'"), "200", "the reply with the token")
    expect(token not in service.log(), "no token in the log")
    for file in ("/etc/credstore/http.token", "/run/credentials/solaredge.service/http.token"):
        _, output = machine.attempt(f"runuser --user engineer -- cat {file}")
        expect("Permission denied" in output, f"{file} to be closed to other users")
    # With the unit stopped, there is only the store of credentials to look in.
    manual.type_in(machine, "sudo systemctl stop solaredge\nsudo solaredge-admin check")


def import_history(machine, days):
    rows = ["start,end,ghi"]
    midnight = machine.now.replace(hour=0, minute=0, second=0)
    for hour in range(-24 * days, 0):
        start = midnight + timedelta(hours=hour)
        ghi_wm2 = max(0, 850 - 15 * (start.hour - 11.5) ** 2) * (0.5 + hour * 7 % 11 / 25)
        rows.append(f"{start:%FT%TZ},{start + timedelta(hours=1):%FT%TZ},{ghi_wm2:.1f}")
    machine.run(f"printf '%s\\n' {' '.join(rows)} >/home/engineer/logger.csv")
    manual.type_in(machine, "sudo systemctl stop solaredge\nsudo solaredge-admin import --measurements ~/logger.csv\n"
                            "sudo systemctl start solaredge")


def upgrade(bench):
    machine, service = bench.machine, bench.service
    bench.install(bench.options.released_package, later_package=bench.options.package)
    import_history(machine, days=5)
    service.feed("before")
    wait_for(lambda: service.query("SELECT 1 FROM measurement WHERE length_ms = 60000"), "a stored minute of the sensor")
    facts, process = set(service.query(FACTS)), service.unit("MainPID")
    site = machine.run("cat /etc/solaredge/site.toml")

    # Until the next release, both packages bear one version, and apt asks nothing either way.
    manual.type_in(machine, "cd later && sudo apt install ./solaredge_*_arm64.deb")

    expect(service.unit("MainPID") != process, "the upgrade to restart the service")
    service.wait_until_ready()
    machine.run("dpkg-deb --fsys-tarfile /home/engineer/later/*.deb | tar -xO ./usr/lib/solaredge/solaredge | "
                f"cmp - /proc/{service.unit('MainPID')}/exe")
    expect_equal(facts - set(service.query(FACTS)), set(), "the rows lost or changed")
    expect_equal(machine.run("cat /etc/solaredge/site.toml"), site, "the site file")
    expect_equal(service.unit("UnitFileState"), "enabled", "the unit")
    expect("before" in service.sources(), "the stored weather in the first forecast")
    wait_for(lambda: not service.get("status")["relearning"], "the history to be learned")
    service.wait_for_reading(587)
    service.feed("after")
    return f"{len(facts)} rows kept"
