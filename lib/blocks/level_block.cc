#include "level_block.h"

#include <sstream>

namespace gr::mclab {

namespace {

/// The range of powers that the kernels take; their squares still fit a float's range.
constexpr double least_power = 1e-24, most_power = 1e24;

/// A stated power is judged on readings of so many samples. By the first a preamble no longer
/// dominates; after the second the meter rests, so that a long run does not pay for it.
constexpr double fewest_samples = 2000, most_samples = 200000;

} // namespace

level_block::level_block(const std::string &name, double stated)
    : d_parameter(name), d_meter(own(mclab_power_meter_create, mclab_power_meter_destroy)),
      d_stated(stated)
{
    live(name, d_stated);
}

double level_block::power() const
{
    if (measuring())
        return d_measured > 0 ? std::clamp(d_measured / expected_ratio(), least_power, most_power)
                              : 1;
    if (!(d_stated >= least_power && d_stated <= most_power))
        throw std::invalid_argument(d_parameter +
                                    " must be from 1e-24 to 1e24, or 0 to measure it");
    return d_stated;
}

bool level_block::is_far(double ratio) const
{
    return ratio > 2 || ratio < 0.5;
}

void level_block::check_stated_power(const mclab_cf32 *in, size_t n)
{
    auto *meter = d_meter.get();
    for (size_t done = 0;
         done < n && !d_warned && mclab_power_meter_samples(meter) < most_samples;) {
        done += mclab_power_meter_process(meter, in + done, n - done);
        const double found = mclab_power_meter_power(meter);
        if (mclab_power_meter_samples(meter) < fewest_samples || !is_far(found / d_checked))
            continue;
        std::ostringstream text;
        text.precision(3);
        text << "the input's power is " << found << ", but " << d_parameter << " = " << d_stated
             << " stands for " << d_checked << ": a difference of "
             << 10 * std::log10(found / d_checked) << " dB. Correct " << d_parameter
             << ", or set it to 0 to have it measured";
        warn(text.str());
        d_warned = true;
    }
}

void level_block::process(gr_vector_const_void_star &in, size_t n_steps, gr_vector_void_star &out)
{
    const mclab_cf32 *from = samples(in[0]);
    mclab_cf32 *to = samples(out[0]);
    if (const double expected = d_stated * expected_ratio(); expected != d_checked) {
        d_checked = expected;
        d_measured = 0;
        mclab_power_meter_reset(d_meter.get());
    }
    if (!measuring()) {
        check_stated_power(from, n_steps);
        return process_samples(from, n_steps, to);
    }
    for (size_t done = 0, run; done < n_steps; done += run) {
        run = mclab_power_meter_process(d_meter.get(), from + done, n_steps - done);
        process_samples(from + done, run, to + done); // even so early, to keep its place
        if (d_measured == 0)
            std::copy_n(from + done, run, to + done);
        if (const double reading = mclab_power_meter_power(d_meter.get()); reading != d_measured) {
            d_measured = reading;
            apply_settings();
        }
    }
}

} // namespace gr::mclab
