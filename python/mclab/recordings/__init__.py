"""What the commands do to a recording: calibrate, impair, split and decode it."""
