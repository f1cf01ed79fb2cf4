"""Headless Chromium, worked with a mouse and keys through its DevTools pipe."""

import base64
import contextlib
import json
import os
import select
import signal
import subprocess
import tempfile
from pathlib import Path

DESKTOP, PHONE, PHONE_SIDEWAYS = (1366, 768), (360, 700), (740, 360)

_FLAGS = """--headless --remote-debugging-pipe --no-sandbox --no-first-run --disable-gpu
    --disable-dev-shm-usage --disable-extensions --disable-background-networking
    --disable-component-update --disable-sync --disable-quic --no-proxy-server""".split()
_NO_NETWORK = "--host-resolver-rules=MAP * ~NOTFOUND"
_PATIENCE = 120  # seconds; only against a hang
_KEY_CODES = {"Home": 36, "End": 35, "ArrowRight": 39}


class Browser:
    """One tab. `faults` gathers its exceptions, its logged errors and its attempts to fetch."""

    def __init__(self, process):
        self._process, self._unread, self._calls, self._session = process, b"", 0, {}
        self._loaded, self.faults = False, []
        target = self.call("Target.createTarget", url="about:blank")
        self._session = self.call("Target.attachToTarget", **target, flatten=True)
        for domain in ("Page", "Runtime", "Log", "Network"):
            self.call(f"{domain}.enable")

    def _receive(self):
        pipe = self._process.stdout
        while b"\0" not in self._unread:
            assert select.select([pipe], [], [], _PATIENCE)[0], "Chromium does not answer"
            more = os.read(pipe.fileno(), 1 << 20)
            assert more, "Chromium has ended"
            self._unread += more
        text, _, self._unread = self._unread.partition(b"\0")
        message = json.loads(text)
        event, details = message.get("method"), message.get("params")
        if event == "Page.loadEventFired":
            self._loaded = True
        elif (
            event == "Runtime.exceptionThrown"
            or (event == "Log.entryAdded" and details["entry"]["level"] == "error")
            or (event == "Network.requestWillBeSent" and details.get("type") != "Document")
        ):
            self.faults.append(details)
        return message

    def call(self, method, **params):
        """Sends a command of the DevTools protocol, and returns its result."""
        self._calls += 1
        request = {"id": self._calls, "method": method, "params": params, **self._session}
        self._process.stdin.write(json.dumps(request).encode() + b"\0")
        self._process.stdin.flush()
        while (reply := self._receive()).get("id") != self._calls:
            pass
        assert "error" not in reply, reply
        return reply["result"]

    def open(self, path, size=DESKTOP):
        screen = {"width": size[0], "height": size[1], "mobile": size != DESKTOP}
        self.call("Emulation.setDeviceMetricsOverride", **screen, deviceScaleFactor=1)
        self._loaded = False
        self.call("Page.navigate", url=Path(path).resolve().as_uri())
        while not self._loaded:
            self._receive()

    def evaluate(self, expression):
        reply = self.call("Runtime.evaluate", expression=expression, returnByValue=True)
        assert "exceptionDetails" not in reply, reply
        return reply["result"].get("value")

    def each(self, selector, expression="it.textContent"):
        """The expression's value for each element `it` that the selector finds."""
        found = f"[...document.querySelectorAll({json.dumps(selector)})]"
        return self.evaluate(f"{found}.map((it) => {expression})")

    def drag(self, selector, start=0.5, stop=0.5):
        """Presses and releases the mouse at these shares of an element's width."""
        self.each(selector, "it.scrollIntoView({block: 'end'})")
        (box,) = self.each(selector, "it.getBoundingClientRect().toJSON()")
        for kind, share in (("Pressed", start), ("Moved", stop), ("Released", stop)):
            if kind != "Moved" or start != stop:
                place = {"x": box["x"] + share * box["width"], "y": box["y"] + box["height"] / 2}
                button = {"button": "left", "clickCount": 1}
                self.call("Input.dispatchMouseEvent", type=f"mouse{kind}", **place, **button)

    def click(self, selector):
        self.drag(selector)

    def press(self, selector, key):
        self.each(selector, "it.focus()")
        code = _KEY_CODES[key]
        self.call("Input.dispatchKeyEvent", type="rawKeyDown", key=key, windowsVirtualKeyCode=code)

    def screenshot(self, path):
        Path(path).write_bytes(base64.b64decode(self.call("Page.captureScreenshot")["data"]))


@contextlib.contextmanager
def chromium():
    # Chromium reads commands from descriptor 3, and answers on 4.
    shell = ["sh", "-c", 'exec chromium "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh"]
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        command = [*shell, *_FLAGS, _NO_NETWORK, f"--user-data-dir={profile}"]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        environment = {**os.environ, "TMPDIR": profile}
        with subprocess.Popen(command, **pipes, env=environment, start_new_session=True) as process:
            try:
                yield Browser(process)
            finally:
                os.killpg(process.pid, signal.SIGKILL)  # its children too, which write the profile
