"""The Unix sockets that join the guest's devices to this machine."""
import contextlib
import socket
import threading

from rig.checks import PATIENCE_SECONDS


def bound(path):
    """A socket for qemu to call."""
    path.unlink(missing_ok=True)
    server = socket.socket(socket.AF_UNIX)
    server.bind(str(path))
    server.listen()
    server.settimeout(PATIENCE_SECONDS)
    return server


def accept(server):
    with server:
        link, _ = server.accept()
    link.settimeout(PATIENCE_SECONDS)
    return link


def listen(path, serve):
    """Serves qemu's one connection on a thread, until either side ends it."""
    server = bound(path)

    def run():
        with contextlib.suppress(ConnectionError), accept(server) as link:
            link.settimeout(None)
            serve(link)

    thread = threading.Thread(target=run, daemon=True)
    thread.start()
    return thread


def read_exactly(link, count):
    data = bytearray()
    while len(data) < count:
        if not (part := link.recv(count - len(data))):
            raise ConnectionError("The guest has gone.")
        data += part
    return bytes(data)
