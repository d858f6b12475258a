"""The guest's disk. Killing qemu would lose only the guest's page cache, so this also loses what the disk had not flushed."""
import os
import struct

from rig.wire import listen, read_exactly

# A page of flash is written whole or not at all. ext4 in Linux 6.1 counts on that: it will not mount with a torn commit block.
PAGE_BYTES = 4096
# The network block device protocol, with its old greeting, which needs no negotiation.
GREETING_MAGIC, REPLY_MAGIC, HAS_FLAGS_AND_FLUSH = 0x00420281861253, 0x67446698, 0b101
READ, WRITE, DISCONNECT, FLUSH = range(4)
INPUT_OUTPUT_ERROR = 5


class Card:
    """Serves a file to qemu for one boot."""

    def __init__(self, image, socket_path, on_losing_power):
        self.fails_writes = False
        self.ignores_flushes = False
        self.has_lost_power = False
        self._on_losing_power = on_losing_power
        self._file = os.open(image, os.O_RDWR)
        self._steps_left = None
        # For each page written since the last flush: what it held then, and each content since.
        self._unflushed = {}
        self._server = listen(socket_path, self._serve)

    def lose_power_after(self, steps):
        """Carries out that many more writes and flushes, and never answers the next."""
        self._steps_left = steps

    def settle(self, chance, surviving_share):
        """Once qemu has ended, undoes unflushed writes page by page. Returns how many pages lost their last write."""
        self._server.join()
        lost = 0
        for offset, contents in sorted(self._unflushed.items()):
            kept = [content for content in contents[1:] if chance.random() < surviving_share]
            content = kept[-1] if kept else contents[0]
            os.pwrite(self._file, content, offset)
            lost += content != contents[-1]
        os.close(self._file)
        return lost

    def _serve(self, link):
        link.sendall(struct.pack(">8sQQI124x", b"NBDMAGIC", GREETING_MAGIC, os.fstat(self._file).st_size, HAS_FLAGS_AND_FLUSH))
        while True:
            command, handle, offset, length = struct.unpack(">6xHQQI", read_exactly(link, 28))
            if command == DISCONNECT:
                return
            data = read_exactly(link, length) if command == WRITE else b""
            if command != READ and self._steps_left is not None:
                self._steps_left -= 1
                if self._steps_left < 0:
                    self.has_lost_power = True
                    self._on_losing_power()
                    return
            error, reply = self._carry_out(command, offset, length, data)
            link.sendall(struct.pack(">IIQ", REPLY_MAGIC, error, handle) + reply)

    def _carry_out(self, command, offset, length, data):
        if command == READ:
            return 0, os.pread(self._file, length, offset)
        if self.fails_writes:
            return INPUT_OUTPUT_ERROR, b""
        if command == WRITE:
            pages = range(offset - offset % PAGE_BYTES, offset + length, PAGE_BYTES)
            for page in pages:
                self._unflushed.setdefault(page, [os.pread(self._file, PAGE_BYTES, page)])
            os.pwrite(self._file, data, offset)
            for page in pages:
                self._unflushed[page].append(os.pread(self._file, PAGE_BYTES, page))
        elif command == FLUSH and not self.ignores_flushes:
            self._unflushed.clear()
        return 0, b""
