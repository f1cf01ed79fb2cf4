"""The examples of a real receiver and of a predistorter, in their windows."""

import support
import window


class Examples(window.WindowTest):
    def test_the_receiver_needs_both_remedies(self):
        link = self.open("real_receiver")
        self.assertGreater(self.counted(link.probe, 2e5)["ber"], 1e-3)
        link.set_cancel_ici(True)
        self.wait_until(lambda: link.meter.report()["evm_db"] < -18.5)
        self.assertGreater(link.meter.report()["evm_db"], -23)  # the image of 8 degrees is left
        link.set_correct_iq(True)
        self.wait_until(lambda: link.meter.report()["evm_db"] < -25)
        self.assertWithin(link.corrector.report()["phase_deg"], 8, 0.7)

    def test_the_predistorter_learns_while_it_runs(self):
        bench = self.open("predistortion")
        self.wait_until(lambda: bench.leakage.report()["acp_db"] < -65)
        bench.set_predistort(False)
        self.wait_until(lambda: bench.leakage.report()["acp_db"] > -50)


if __name__ == "__main__":
    window.under_xvfb()
    support.main()
