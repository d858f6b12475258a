"""What a scenario is given: a machine with a disk of its own, bare or with the package installed."""
import hashlib
import shutil
import subprocess
import tarfile
from datetime import datetime, timedelta, timezone

from rig import manual
from rig.machine import Machine
from rig.service import Service

GUEST = manual.CHECKOUT / "tests/gateway/guest"
# A summer's morning at the README's plant. It lies ahead, since systemd sets a clock on to the day of its own build.
MORNING = datetime(datetime.now().year + 1, 6, 15, 7, tzinfo=timezone.utc)


def copy_disk(source, target):
    subprocess.run(["cp", "--sparse=always", "--reflink=auto", source, target], check=True)


class Bench:
    def __init__(self, options, scratch, console):
        self.options = options
        self.machine = Machine(options.image, scratch / "disk", scratch, console, MORNING)
        self.service = Service(self.machine)
        self._stick = scratch / "stick.tar"
        self._installation = manual.block("README.md", "apt install")
        parts = [options.package.read_bytes(), (GUEST / "additions.toml").read_bytes(), f"{self._installation}{MORNING}".encode()]
        self._installed_disk = options.image / f"installed-{hashlib.sha256(b''.join(parts)).hexdigest()[:12]}"

    def install(self, package, later_package=None):
        """Boots a bare Debian, and follows the README. A later package waits in ~/later."""
        with tarfile.open(self._stick, "w", dereference=True) as stick:
            for file in (package, GUEST / "editor", GUEST / "additions.toml"):
                stick.add(file, file.name)
            if later_package:
                stick.add(later_package, f"later/{later_package.name}")
        copy_disk(self.options.image / "root", self.machine.disk)
        self.machine.boot(stick=self._stick)
        self.machine.run("tar --extract --touch --file /dev/vdb --directory /home/engineer; chown -R engineer: /home/engineer")
        manual.type_in(self.machine, self._installation)

    def keep_as_installed(self):
        """Shuts down, and keeps the disk for the other scenarios to start from."""
        self.machine.shut_down()
        for outdated in self.options.image.glob("installed-*"):
            outdated.unlink()
        draft = self._installed_disk.with_suffix(".new")
        copy_disk(self.machine.disk, draft)
        shutil.move(draft, self._installed_disk)

    def take_installed_disk(self):
        if not self._installed_disk.exists():
            self.install(self.options.package)
            self.keep_as_installed()
        copy_disk(self._installed_disk, self.machine.disk)
        self.machine.skip_to(MORNING + timedelta(hours=1))

    def boot_installed(self, **options):
        self.take_installed_disk()
        self.machine.boot(**options)
        self.service.wait_until_ready()
        return self.machine, self.service
