"""The demo, the labs and the papers' figures."""
