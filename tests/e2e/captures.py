"""Has Wireshark's dissectors read what a connector sends."""

import subprocess
import tempfile
from pathlib import Path

from programs import PATIENCE

FAULTS = "_ws.malformed || _ws.expert.severity >= warning"


def dissect(messages: list[bytes], port: int) -> str:
    """Returns tshark's verbose text for messages that went to a protocol's well-known TCP port.

    Asserts that it takes each for a whole message of that protocol, and finds no fault in any.
    """

    def run(*command, text=None):
        result = subprocess.run(
            command, input=text, capture_output=True, text=True, timeout=PATIENCE
        )
        assert result.returncode == 0, result.stderr
        return result.stdout

    assert messages, "there is nothing to dissect"
    with tempfile.TemporaryDirectory() as folder:
        capture = Path(folder) / "messages.pcap"
        dump = "".join(f"000000 {message.hex(' ')}\n" for message in messages)
        run("text2pcap", "-T", f"40000,{port}", "-", capture, text=dump)
        # Without reassembly, a message that is cut short is a fault and not a wait for more.
        tshark = ("tshark", "-n", "-r", capture, "-o", "tcp.desegment_tcp_streams:FALSE")
        unread = 'data || frame.protocols matches "tcp$" || _ws.unreassembled || _ws.short'
        faults = run(*tshark, "-V", "-Y", f"{FAULTS} || {unread}")
        assert not faults, faults
        text = run(*tshark, "-V")
    assert text.count("\nTransmission Control Protocol") == len(messages), text
    # BGP's dissector passes over what lacks the marker, and calls it this.
    assert "\n    Continuation\n" not in text, text
    return text
