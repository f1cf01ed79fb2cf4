// The value of a live parameter, to and from the form that messages and tags carry.
#ifndef MCLAB_BLOCKS_MESSAGE_VALUES_H
#define MCLAB_BLOCKS_MESSAGE_VALUES_H

#include <pmt/pmt.h>
#include <string>

namespace gr::mclab {

/// The end of message_values.cc lists the types that have such a form.
template <class Value>
struct message_value {
    static pmt::pmt_t write(const Value &value);

    /// Throws std::invalid_argument, with the parameter's name, for a value of another kind.
    static Value read(const std::string &name, const pmt::pmt_t &message);
};

} // namespace gr::mclab

#endif
