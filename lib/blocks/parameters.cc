#include "convert/common.h"

#include <mclab/fir.h>

namespace gr::mclab {

using namespace libmclab;

mclab_halfband_spec halfband_filter::spec() const
{
    return {taps.empty() ? nullptr : taps.data(),
            taps.empty() ? count("length", length) : taps.size(), attenuation_db,
            mclab_halfband_method(choice("design", design, {"equiripple", "spline"})),
            count<unsigned>("bits", bits)};
}

std::vector<float> halfband_filter::design_taps(double passband) const
{
    const auto wanted = spec();
    std::vector<float> result(MCLAB_HALFBAND_MAX_TAPS);
    result.resize(checked(mclab_halfband_design, &wanted, passband, result.data()));
    return result;
}

unsigned bits_per_symbol(const qam_name &qam)
{
    const auto constellation = to_qam(qam);
    return mclab_qam_bits(&constellation);
}

std::vector<gr_complex> unit_energy(std::vector<gr_complex> taps)
{
    checked(mclab_fir_normalize, samples(taps.data()), taps.size());
    return taps;
}

} // namespace gr::mclab
