"""Blocks that write files."""

import pmt
from gnuradio import gr

from .. import mclab_python as native
from ..files.adc_file import save_adc
from ..files.text import AnyPath


class adc_file_sink(gr.basic_block):
    """Keeps an mclab-adc file up to date with the messages of an estimator."""

    def __init__(self, path: AnyPath) -> None:
        super().__init__("adc_file_sink", None, None)
        self._path = path
        self.message_port_register_in(pmt.intern("adc"))
        self.set_msg_handler(pmt.intern("adc"), self.save)

    def set_path(self, path: AnyPath) -> None:
        self._path = path

    def save(self, message: pmt.pmt_base) -> None:
        try:
            save_adc(self._path, native.adc.from_pmt(message))
        except (ValueError, RuntimeError, OSError) as error:
            gr.logger(self.alias()).warn(f"saved nothing: {error}")
