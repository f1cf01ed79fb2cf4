"""Radiotap captures of 802.11 frames, as Wireshark and tcpdump read them."""

import struct
from collections.abc import Mapping
from typing import Any, Optional

# pcap 2.4 with times in nanoseconds, records of up to 256 KiB, and link type 127: radiotap.
FILE_HEADER = struct.pack("<IHHiIII", 0xA1B23C4D, 2, 4, 0, 0, 1 << 18, 127)

# Radiotap's numbers for its fields, which must come in this order.
_TIMER, _FLAGS, _RATE, _CHANNEL, _SIGNAL, _NOISE, _MCS, _AGGREGATE = 0, 1, 2, 3, 12, 13, 19, 20
_ALIGNMENT = {_TIMER: 8, _CHANNEL: 2, _AGGREGATE: 4}


def sender(facts: Mapping[str, Any], payload: bytes) -> str:
    """The transmitter's address. It is empty for an ACK or a CTS, which have none, for a bad CRC,
    and for a frame that is not 802.11."""
    if not (facts["crc_ok"] and "rate_mbps" in facts and len(payload) >= 16):
        return ""
    return payload[10:16].hex(":")


def _fields(facts: Mapping[str, Any], frequency: Optional[float]) -> dict[int, bytes]:
    is_n = "mcs" in facts
    with_crc, bad_crc = 0x10, 0x40
    fields = {
        # The timer stands at the first symbol of the data, in microseconds.
        _TIMER: struct.pack("<Q", round(1e6 * facts["seconds"]) + (36 if is_n else 20)),
        _FLAGS: bytes([with_crc | (0 if facts["crc_ok"] else bad_crc)]),
        # These two are in dB over any reference. Ours is the noise.
        _SIGNAL: bytes([min(max(round(facts["snr_db"]), 0), 255)]),
        _NOISE: bytes([0]),
    }
    if frequency and 0 < (megahertz := round(frequency / 1e6)) < 1 << 16:
        ofdm, band = 0x40, 0x80 if 2400 <= megahertz < 2500 else 0x100 if megahertz >= 4900 else 0
        fields[_CHANNEL] = struct.pack("<HH", megahertz, ofdm | band)
    if is_n:  # all is known, and all but the guard interval is 0
        fields[_MCS] = bytes([0x7F, 0x04 if facts["short_guard"] else 0, facts["mcs"]])
    else:
        fields[_RATE] = bytes([2 * facts["rate_mbps"]])
    if "packets" in facts:
        last_is_known, is_last = 0x04, 0x08 if facts["packet"] + 1 == facts["packets"] else 0
        fields[_AGGREGATE] = struct.pack("<IHxx", facts["start"] % 2**32, last_is_known | is_last)
    return fields


def record(
    facts: Mapping[str, Any], payload: bytes, origin_ns: int = 0, frequency: Optional[float] = None
) -> bytes:
    """One frame, as a burst receiver describes it. `origin_ns` is the time since 1970 at which its
    `seconds` were 0, and `frequency` is its channel's, in Hz."""
    fields, body = _fields(facts, frequency), b""
    for number in sorted(fields):
        body += bytes(-len(body) % _ALIGNMENT.get(number, 1)) + fields[number]
    head = struct.pack("<xxHI", 8 + len(body), sum(1 << number for number in fields))
    packet = head + body + payload + struct.pack("<I", facts["crc"])
    seconds, nanoseconds = divmod(origin_ns + round(1e9 * facts["seconds"]), 10**9)
    return struct.pack("<IIII", seconds % 2**32, nanoseconds, len(packet), len(packet)) + packet
