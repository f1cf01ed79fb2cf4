#include "convert/common.h"

#include <algorithm>
#include <gnuradio/mclab/adc.h>

namespace gr::mclab {

using namespace libmclab;

namespace {

size_t longest(const rail_lists &rail)
{
    return std::max({rail.gain.size(), rail.skew.size(), rail.offset.size()});
}

void fill_rail(const std::string &name, const rail_lists &lists, size_t lanes, mclab_adc_rail &rail)
{
    const auto fill = [&](const char *kind, const std::vector<double> &values, double *to) {
        if (!values.empty() && values.size() != lanes)
            throw std::invalid_argument("the " + (kind + (" of " + name)) + " has " +
                                        std::to_string(values.size()) + " values for " +
                                        std::to_string(lanes) + " lanes");
        std::copy(values.begin(), values.end(), to);
    };
    fill("gain", lists.gain, rail.gain);
    fill("skew", lists.skew, rail.skew);
    fill("offset", lists.offset, rail.offset);
}

pmt::pmt_t rail_to_pmt(const mclab_adc_rail &rail, size_t lanes)
{
    return dictionary_of({{"gain", pmt::init_f64vector(lanes, rail.gain)},
                          {"skew", pmt::init_f64vector(lanes, rail.skew)},
                          {"offset", pmt::init_f64vector(lanes, rail.offset)}});
}

rail_lists rail_from_pmt(const pmt::pmt_t &rail)
{
    const auto read = [&](const char *key) {
        std::vector<double> values;
        if (const auto list = entry_of(rail, key))
            for (const auto number : numbers_in(key, list))
                values.push_back(number.imag() == 0 ? number.real() : NAN);
        return values;
    };
    return {read("gain"), read("skew"), read("offset")};
}

} // namespace

mclab_adc make_adc(const rail_lists &i, const std::optional<rail_lists> &q, size_t lanes)
{
    mclab_adc adc{};
    adc.lanes = lanes ? lanes : std::max<size_t>({1, longest(i), longest(q.value_or(i))});
    checked(mclab_adc_check, &adc);
    fill_rail("I", i, adc.lanes, adc.i);
    fill_rail("Q", q.value_or(i), adc.lanes, adc.q);
    checked(mclab_adc_check, &adc);
    return adc;
}

pmt::pmt_t adc_to_pmt(const mclab_adc &adc)
{
    checked(mclab_adc_check, &adc);
    return dictionary_of({{"lanes", pmt::from_long(long(adc.lanes))},
                          {"i", rail_to_pmt(adc.i, adc.lanes)},
                          {"q", rail_to_pmt(adc.q, adc.lanes)}});
}

mclab_adc adc_from_pmt(const pmt::pmt_t &message)
{
    const auto lanes = entry_of(message, "lanes"), i = entry_of(message, "i"),
               q = entry_of(message, "q");
    if (!i)
        throw std::invalid_argument("the mismatch has no entry i");
    return make_adc(rail_from_pmt(i), q ? std::optional(rail_from_pmt(q)) : std::nullopt,
                    lanes ? count("lanes", pmt::to_long(lanes)) : 0);
}

} // namespace gr::mclab
