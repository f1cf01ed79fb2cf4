#include "convert/common.h"

namespace gr::mclab {

using namespace libmclab;

size_t choice(const char *name, const std::string &word,
              std::initializer_list<const char *> choices)
{
    std::string listed;
    size_t place = 0;
    for (const char *option : choices) {
        if (word == option)
            return place;
        listed += (place == 0                    ? ""
                   : place + 1 == choices.size() ? " or "
                                                 : ", ") +
                  std::string(option);
        place++;
    }
    throw std::invalid_argument(name + (" must be " + listed) + ", not '" + word + "'");
}

std::string qam_text(const qam_name &name)
{
    const auto *points = std::get_if<int64_t>(&name);
    return points ? std::to_string(*points) : std::get<std::string>(name);
}

mclab_qam to_qam(const qam_name &name)
{
    mclab_qam qam;
    checked(mclab_qam_init, &qam, qam_text(name).c_str());
    return qam;
}

mclab_amplifier_model to_amplifier_model(const std::string &name)
{
    return mclab_amplifier_model(choice("model", name, {"clipper", "rapp", "saleh"}));
}

unsigned to_efdom_parts(const std::vector<std::string> &names)
{
    unsigned parts = 0;
    for (const auto &name : names)
        parts |=
            1U << choice("an ingredient of EFDOM", name, {"channel", "ici", "phi", "rho", "flat"});
    return parts;
}

double per_sample(double frequency, double sample_rate)
{
    if (!(sample_rate > 0 && sample_rate <= 1e13))
        throw std::invalid_argument("sample_rate must be above 0 and at most 1e13");
    return frequency / sample_rate;
}

mclab_ofdm_layout to_layout(int64_t fft_size, int64_t prefix, const active_carriers &active)
{
    const auto *list = std::get_if<std::vector<int>>(&active);
    return {count("fft_size", fft_size), count("prefix", prefix),
            list && !list->empty() ? list->data() : nullptr,
            list ? list->size() : count("active", std::get<int64_t>(active))};
}

std::vector<std::complex<double>> numbers_in(const std::string &name, const pmt::pmt_t &list)
{
    const auto widened = [](const auto &values) {
        return std::vector<std::complex<double>>(values.begin(), values.end());
    };
    if (pmt::is_f32vector(list))
        return widened(pmt::f32vector_elements(list));
    if (pmt::is_f64vector(list))
        return widened(pmt::f64vector_elements(list));
    if (pmt::is_c32vector(list))
        return widened(pmt::c32vector_elements(list));
    if (pmt::is_c64vector(list))
        return pmt::c64vector_elements(list);
    if (!pmt::is_vector(list) && !pmt::is_tuple(list))
        throw std::invalid_argument(name + " must be a vector of numbers");
    const auto tuple = pmt::to_tuple(list);
    std::vector<std::complex<double>> numbers(pmt::length(tuple));
    for (size_t i = 0; i < numbers.size(); i++)
        numbers[i] = pmt::to_complex(pmt::tuple_ref(tuple, i));
    return numbers;
}

pmt::pmt_t entry_of(const pmt::pmt_t &dictionary, const char *key)
{
    if (!pmt::is_dict(dictionary))
        throw std::invalid_argument("expected a dictionary with an entry " + std::string(key));
    return pmt::dict_ref(dictionary, pmt::mp(key), pmt::pmt_t());
}

pmt::pmt_t dictionary_of(std::initializer_list<std::pair<const char *, pmt::pmt_t>> entries)
{
    auto dictionary = pmt::make_dict();
    for (const auto &[key, value] : entries)
        dictionary = pmt::dict_add(dictionary, pmt::mp(key), value);
    return dictionary;
}

} // namespace gr::mclab
