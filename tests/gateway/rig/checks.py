"""How a scenario waits, and how it fails."""
import time

# Only a failure waits this long. An emulated processor on a busy machine may be a hundred times slower than a real one.
PATIENCE_SECONDS = 600
LOOK_PERIOD_SECONDS = 1


class Failure(Exception):
    pass


def expect(holds, what):
    if not holds:
        raise Failure(f"Expected {what}.")


def expect_equal(found, wanted, what):
    expect(found == wanted, f"{what} to be {wanted!r}, but found {found!r}")


def wait_for(condition, what):
    """Returns the condition's first true result."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (result := condition()):
        expect(time.monotonic() < deadline, f"{what} within {PATIENCE_SECONDS} s")
        time.sleep(LOOK_PERIOD_SECONDS)
    return result
