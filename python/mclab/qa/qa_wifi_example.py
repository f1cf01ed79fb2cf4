import support
import window


class WifiExample(window.WindowTest):
    def test_frames_reach_the_capture_and_fail_without_signal(self):
        link = self.open("wifi_n", path=str(path := self.folder / "frames.pcap"))
        self.wait_until(lambda: path.exists() and path.stat().st_size > 3 * 200)
        self.assertEqual(link.receiver.counts()["crc_errors"], 0)
        self.slide(link, "mcs", 7)
        self.slide(link, "snr", 10)
        self.wait_until(lambda: ", 0 with a bad CRC" not in link.frames.qwidget().text())
        self.wait_until(lambda: link.receiver.counts()["crc_errors"])
        self.assertIn("ppm)", link.frames.qwidget().text())


if __name__ == "__main__":
    window.under_xvfb()
    support.main()
