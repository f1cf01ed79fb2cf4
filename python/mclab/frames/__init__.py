"""What follows the decoding of frames: why they failed, and handing them to other programs."""
