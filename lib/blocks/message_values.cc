#include "message_values.h"
#include "convert/common.h"

#include <gnuradio/mclab/adc.h>
#include <mclab/fading.h>

namespace gr::mclab {

namespace {

using std::string;
using number_pair = std::pair<double, double>;

void require(bool holds, const string &name, const char *kind)
{
    if (!holds)
        throw std::invalid_argument(name + " must be " + kind);
}

void decode(const string &name, const pmt::pmt_t &message, double &value)
{
    require(pmt::is_real(message) || pmt::is_integer(message) || pmt::is_uint64(message), name,
            "a real number");
    value = pmt::is_uint64(message) ? double(pmt::to_uint64(message)) : pmt::to_double(message);
}

void decode(const string &name, const pmt::pmt_t &message, int64_t &value)
{
    double number;
    decode(name, message, number);
    require(number == std::floor(number) && std::abs(number) <= 0x1p53, name,
            "a whole number, at most 2^53");
    value = int64_t(number);
}

void decode(const string &name, const pmt::pmt_t &message, bool &value)
{
    require(pmt::is_bool(message), name, "true or false");
    value = pmt::to_bool(message);
}

void decode(const string &name, const pmt::pmt_t &message, string &value)
{
    require(pmt::is_symbol(message), name, "a word");
    value = pmt::symbol_to_string(message);
}

void decode(const string &name, const pmt::pmt_t &message, std::vector<gr_complex> &values)
{
    const auto numbers = numbers_in(name, message);
    values = {numbers.begin(), numbers.end()};
}

void decode(const string &name, const pmt::pmt_t &message, std::vector<double> &values)
{
    for (const auto number : numbers_in(name, message)) {
        require(number.imag() == 0, name, "real numbers");
        values.push_back(number.real());
    }
}

void decode(const string &name, const pmt::pmt_t &message, number_pair &value)
{
    std::vector<double> numbers;
    decode(name, message, numbers);
    require(numbers.size() == 2, name, "pairs of numbers");
    value = {numbers[0], numbers[1]};
}

void decode(const string & /*name*/, const pmt::pmt_t &message, mclab_adc &value)
{
    value = adc_from_pmt(message);
}

/// A dictionary with the keywords of mclab.path.
void decode(const string &name, const pmt::pmt_t &message, mclab_path &path)
{
    const auto read = [&](const char *key, auto value) {
        if (const auto entry = entry_of(message, key))
            decode(key, entry, value);
        return value;
    };
    require(pmt::is_dict(message) && entry_of(message, "delay"), name,
            "dictionaries that each have a delay");
    const size_t spectrum =
        choice("spectrum", read("spectrum", string("jakes")), {"jakes", "gaus1", "gaus2"});
    path = {read("delay", 0.0), read("power", 1.0), mclab_spectrum(spectrum),
            read("los_power", 0.0), read("los_doppler", 0.0)};
}

template <class Item>
void decode(const string &name, const pmt::pmt_t &message, std::vector<Item> &items)
{
    require(pmt::is_vector(message) || pmt::is_tuple(message), name, "a vector");
    const auto tuple = pmt::to_tuple(message);
    items.resize(pmt::length(tuple));
    for (size_t i = 0; i < items.size(); i++)
        decode(name, pmt::tuple_ref(tuple, i), items[i]);
}

template <class Value>
pmt::pmt_t encode(const Value &value)
{
    if constexpr (std::is_same_v<Value, double>)
        return pmt::from_double(value);
    else if constexpr (std::is_same_v<Value, int64_t>)
        return pmt::from_long(long(value));
    else if constexpr (std::is_same_v<Value, bool>)
        return pmt::from_bool(value);
    else if constexpr (std::is_same_v<Value, string>)
        return pmt::mp(value);
    else if constexpr (std::is_same_v<Value, std::vector<gr_complex>>)
        return pmt::init_c32vector(value.size(), value);
    else if constexpr (std::is_same_v<Value, std::vector<double>>)
        return pmt::init_f64vector(value.size(), value);
    else if constexpr (std::is_same_v<Value, number_pair>)
        return encode(std::vector{value.first, value.second});
    else if constexpr (std::is_same_v<Value, mclab_adc>)
        return adc_to_pmt(value);
    else if constexpr (std::is_same_v<Value, mclab_path>) {
        const char *spectrum = value.spectrum == MCLAB_SPECTRUM_JAKES   ? "jakes"
                               : value.spectrum == MCLAB_SPECTRUM_GAUS1 ? "gaus1"
                               : value.spectrum == MCLAB_SPECTRUM_GAUS2 ? "gaus2"
                                                                        : "unknown";
        return dictionary_of({{"delay", encode(value.delay)},
                              {"power", encode(value.power)},
                              {"spectrum", pmt::mp(spectrum)},
                              {"los_power", encode(value.los_power)},
                              {"los_doppler", encode(value.los_doppler)}});
    }
    else {
        auto list = pmt::make_vector(value.size(), pmt::PMT_NIL);
        for (size_t i = 0; i < value.size(); i++)
            pmt::vector_set(list, i, encode(value[i]));
        return list;
    }
}

} // namespace

template <class Value>
pmt::pmt_t message_value<Value>::write(const Value &value)
{
    return encode(value);
}

template <class Value>
Value message_value<Value>::read(const std::string &name, const pmt::pmt_t &message)
{
    Value value{};
    decode(name, message, value);
    return value;
}

template struct message_value<double>;
template struct message_value<int64_t>;
template struct message_value<bool>;
template struct message_value<std::string>;
template struct message_value<std::vector<double>>;
template struct message_value<std::vector<gr_complex>>;
template struct message_value<std::vector<std::pair<double, double>>>;
template struct message_value<std::vector<mclab_path>>;
template struct message_value<mclab_adc>;

} // namespace gr::mclab
