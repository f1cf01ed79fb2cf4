// Changing a running block at an exact sample.
//
// A change is a dictionary from the names of live parameters to their new values, such as
// {"ebn0_db": 3}. All its entries take effect together, or none does. It reaches a block by
// change_block(), by a message to the port `set`, or as the value of a stream tag `mclab_set`.
// A tag goes on downstream, and each block takes the entries that it knows. An entry `block` keeps
// it for the block of that alias or name, and `once` for the first block that takes it.
// The block marks the first output item made with new values by a tag `mclab_changed`.
#ifndef GNURADIO_MCLAB_CHANGES_H
#define GNURADIO_MCLAB_CHANGES_H

#include <gnuradio/block.h>
#include <gnuradio/mclab/api.h>

namespace gr::mclab {

/// Makes a change before the block's next item. With an entry `sample`, it waits for the input item
/// of that number instead, counting from 0; a value out of range is then logged, not thrown.
GR_MCLAB_API void change_block(gr::block &block, const pmt::pmt_t &change);

/// A dictionary of the block's live parameters and their present values.
GR_MCLAB_API pmt::pmt_t live_parameters(gr::block &block);

} // namespace gr::mclab

#endif
