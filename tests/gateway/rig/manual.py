"""Takes commands from the manual itself, so that it cannot drift from what is tested."""
import re
import shlex
from pathlib import Path

from rig.checks import expect_equal

CHECKOUT = Path(__file__).resolve().parents[3]


def block(page, containing):
    """The page's one fenced block with that text."""
    blocks = re.findall(r"^```\w+\n(.*?)^```$", (CHECKOUT / page).read_text(), re.MULTILINE | re.DOTALL)
    found = [text for text in blocks if containing in text]
    expect_equal(len(found), 1, f"the number of blocks in {page} with {containing!r}")
    return found[0]


def type_in(machine, commands):
    """Runs each line as an ordinary user who may use sudo. That user's editor appends ~/additions.toml."""
    for line in commands.splitlines():
        machine.run("cd /home/engineer; SUDO_EDITOR=/home/engineer/editor "
                    f"runuser --user engineer -- bash -o pipefail -c {shlex.quote(line)}")
