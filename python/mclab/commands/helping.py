"""What `--help` shows after the flags: a line on each method, and examples."""

import argparse
import textwrap

METHODS = {
    "ofdm": {
        "sim": "simulates the link and counts errors; takes everything",
        "auto": "the fastest method that is known to hold for this link",
        "exact": "sums over the interfering symbols; linear faults, or fading alone",
        "sa-link": "draws data and fades, favouring rare ones, and integrates over the noise",
        "sa-mc": "the same for converter mismatch, without favouring any (Huynh)",
        "sa-is": "the same in fading, drawing deep fades more often (Huynh)",
        "gaussian": "approximate: takes the mismatch's interference as Gaussian",
        "analytic": "approximate: offset, amplifier and Doppler in fading (Rugini)",
        "analytic-full": "the same, with the distortion's covariance",
        "analytic-series": "the same as analytic, by a series; Rayleigh only",
        "analytic-independent": "the older model, whose interference does not fade",
        "efdom": "approximate: simulates Doppler on the carriers alone (Poggioni)",
        "efdom-slope": "the same, with each path changing along a straight line",
    },
    "mcdd": {
        "sim": "runs the real filters and counts errors",
        "auto": "gqr",
        "gqr": "Gauss quadrature from the interference's moments, with error bounds",
        "fse": "Beaulieu's Fourier series, with error bounds",
        "gram-charlier": "the mean over random rounding errors of the taps, by a series",
        "gram-charlier-joint": "the same, by the series of their joint density",
        "drawn": "the same mean, by drawing the errors",
    },
}

# They run in this order, so a later one may use an earlier one's file.
EXAMPLES = {
    "generate": ["wifi -o wifi.sigmf-meta", "tone --lanes 4 -o tone.npy"],
    "info": ["wifi.sigmf-meta --plot spectrogram.png"],
    "impair": ["wifi.sigmf-meta --iq-phase-deg 4 --cfo 40k --snr 30 -o air.sigmf-meta"],
    "rx": ["air.sigmf-meta --pcap air.pcap"],
    "analyze": ["air.sigmf-meta --report air.html"],
    "channelize": ["wifi.sigmf-meta --channels 10 --clean -o channels"],
    "adc": [
        "calibrate tone.npy --lanes 4 -o adc.json",
        "correct tone.npy --adc adc.json -o corrected.npy",
    ],
    "ber": [
        "--qam 16 --cfo 0,0.05,0.1 --ebn0 4:2:12 --method sim,exact -o offset.json",
        "--qam 64 --ibo 7 --ebn0 25 --method auto",
    ],
    "plot": ["offset.json -o offset.pdf"],
    "budget": ["--find cfo --qam 16 --target-ber 1e-4 --loss 1"],
    "mcdd": ["ber --ltap 9 --bits 6 --ebn0 6,10 --method gqr", "compare --channels 8"],
    "lab": ["offset --worksheet", "offset --export offset.html"],
    "figures": ["rugini-3 -o figures"],
}


def methods_of(study: str) -> str:
    """A line on each method of a kind of link."""
    return "\n".join(f"  {name:22}{line}" for name, line in METHODS[study].items())


def add_examples(parser: argparse.ArgumentParser, command: str) -> None:
    """Puts them at the end of the command's help."""
    lines = [f"  mclab {command} {example}" for example in EXAMPLES.get(command, [])]
    parts = [parser.epilog, lines and "\n".join(["Examples:", *lines])]
    parser.epilog = "\n\n".join(str(part) for part in parts if part)


class Formatter(argparse.HelpFormatter):
    """Wraps each paragraph on its own, and leaves indented lines as they are."""

    def _fill_text(self, text: str, width: int, indent: str) -> str:
        return "\n".join(
            line
            if line.startswith("  ")
            else textwrap.fill(line, width, initial_indent=indent, subsequent_indent=indent)
            for line in text.split("\n")
        )
