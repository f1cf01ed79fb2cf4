import support
import window


class BandExample(window.WindowTest):
    def test_its_sliders_remove_a_channel_and_tune(self):
        example = self.open("band_plan")
        self.slide(example, "muted", 2)
        self.slide(example, "center", 150)
        self.wait_until(lambda: min(example.join.nitems_written(0), example.tuner.nitems_read(0)))
        self.assertEqual([k for k, gain in enumerate(example.mute.k()) if not gain], [2])
        self.assertLess(example.join.error_db(), -80)


if __name__ == "__main__":
    window.under_xvfb()
    support.main()
