"""A block that hands 802.11 frames to Wireshark."""

import contextlib
import errno
import math
import os
import struct
import time
from pathlib import Path
from typing import Optional

import pmt
from gnuradio import gr

from .. import mclab_python as native
from ..files.text import AnyPath
from ..frames import pcap

_MOST_WAITING = 1 << 22  # bytes for a slow reader: over half a second at the highest rate


class pcap_sink(gr.basic_block):
    """Writes a burst receiver's frames to a radiotap capture: a file, or a named pipe.

    It never waits for a pipe's reader. Each new reader gets a capture of its own. `dropped` counts
    the frames that came while there was none, or while it lagged.
    """

    def __init__(self, path: AnyPath, frequency: float = 0) -> None:
        super().__init__("pcap_sink", None, None)
        self._path = Path(path)
        if self._path.is_dir() or not self._path.parent.is_dir():
            raise ValueError(f"{path} must name a file or a pipe in a folder that exists")
        self.set_frequency(frequency)
        self.dropped = 0
        self._file: Optional[int] = None
        self._waiting = bytearray()
        self._origin_ns: Optional[int] = None
        self._has_begun = False
        self.message_port_register_in(pmt.intern("frames"))
        self.set_msg_handler(pmt.intern("frames"), self.save)

    def set_frequency(self, frequency: float) -> None:
        """Sets the radio's frequency in Hz, or 0 if it is not known."""
        if not 0 <= frequency < math.inf:
            raise ValueError(f"frequency must be 0 or more, not {frequency}")
        self._frequency = frequency

    def start(self) -> bool:
        """Begins the capture, so that it is valid even without a frame."""
        self._write(b"")
        return True

    def stop(self) -> bool:
        """Closes a file. A pipe stays open, as its reader may outlast a pause."""
        self._write(b"")
        if not self._path.is_fifo():
            self._close()
        return True

    def save(self, message: pmt.pmt_base) -> None:
        """Takes one PDU. The first sets the clock, and later ones are timed by their samples."""
        try:
            facts, payload = native.core.unpack_frame(message)
            if self._origin_ns is None:
                self._origin_ns = time.time_ns() - round(1e9 * facts["seconds"])
            record = pcap.record(facts, payload, self._origin_ns, self._frequency)
        except (KeyError, TypeError, ValueError, OverflowError, RuntimeError, struct.error):
            gr.logger(self.alias()).warn("ignored a message that is no 802.11 frame")
            return
        self.dropped += not self._write(record)

    def _open(self) -> int:
        # After a pause, as when the flowgraph is rewired, a file goes on.
        goes_on = self._has_begun and self._path.is_file()
        mode = os.O_APPEND if goes_on else os.O_CREAT | os.O_TRUNC
        file = os.open(self._path, os.O_WRONLY | os.O_NONBLOCK | mode, 0o666)
        self._waiting[:] = b"" if goes_on else pcap.FILE_HEADER
        self._has_begun = True
        return file

    def _close(self) -> None:
        if self._file is not None:
            os.close(self._file)
        self._file = None

    def _write(self, record: bytes) -> bool:
        try:
            if self._file is None:
                self._file = self._open()
            if has_room := len(self._waiting) < _MOST_WAITING:
                self._waiting += record
            with contextlib.suppress(BlockingIOError):
                del self._waiting[: os.write(self._file, self._waiting)]
            return has_room
        except OSError as error:
            self._close()
            if error.errno not in (errno.ENXIO, errno.EPIPE) and not self.dropped:  # no reader
                gr.logger(self.alias()).warn(f"cannot write {self._path}: {error.strerror}")
            return False

    def __del__(self) -> None:
        if "_file" in vars(self):
            self._close()
