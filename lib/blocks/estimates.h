// From an estimator's message to the change that it asks of a corrector.
#ifndef MCLAB_BLOCKS_ESTIMATES_H
#define MCLAB_BLOCKS_ESTIMATES_H

#include "convert/common.h"

namespace gr::mclab {

/// The message becomes the parameter `adc`. Those of its entries that are `kept` stand beside it.
/// As a tag it ends at the first corrector, since a second would undo the faults twice.
inline pmt::pmt_t change_from_estimate(const pmt::pmt_t &message,
                                       std::initializer_list<const char *> kept)
{
    auto change = dictionary_of({{"adc", message}, {"once", pmt::PMT_T}});
    for (const char *key : kept)
        if (const auto value = entry_of(message, key))
            change = pmt::dict_add(change, pmt::mp(key), value);
    return change;
}

} // namespace gr::mclab

#endif
