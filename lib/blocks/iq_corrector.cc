#include "convert/readings.h"
#include "kernel_block.h"

#include <gnuradio/mclab/iq_corrector.h>

namespace gr::mclab {

class iq_corrector_impl final : public iq_corrector, public stepped_block {
public:
    iq_corrector_impl(handle<mclab_iq_tracker> tracker, bool adapt, double gain_db,
                      double phase_deg)
        : gr::block("iq_corrector", sample_port(), sample_port()), d_tracker(std::move(tracker)),
          d_adapt(adapt), d_gain_db(gain_db), d_phase_deg(phase_deg)
    {
        check_given();
        message_port_register_out(pmt::mp("report"));
        live("adapt", d_adapt);
        live("gain_db", d_gain_db);
        live("phase_deg", d_phase_deg);
    }

    void set_adapt(bool value) override { set("adapt", value); }
    void set_gain_db(double value) override { set("gain_db", value); }
    void set_phase_deg(double value) override { set("phase_deg", value); }

    pmt::pmt_t report_message() override
    {
        const auto guard = lock();
        return reading_of(d_estimate);
    }

private:
    void check_given() const
    {
        checked(mclab_iq_correct, d_gain_db, d_phase_deg, nullptr, 0, nullptr);
    }

    void apply_settings() override { check_given(); }

    void process(gr_vector_const_void_star &in, size_t n_steps, gr_vector_void_star &out) override
    {
        for (size_t done = 0, run; done < n_steps; done += run) {
            bool is_complete;
            run = mclab_iq_tracker_process(d_tracker.get(), samples(in[0]) + done, n_steps - done,
                                           &is_complete);
            const bool adapts = d_adapt && !std::isnan(d_estimate.gain_db);
            checked(mclab_iq_correct, adapts ? d_estimate.gain_db : d_gain_db,
                    adapts ? d_estimate.phase_deg : d_phase_deg, samples(in[0]) + done, run,
                    samples(out[0]) + done);
            if (is_complete)
                renew_estimate();
        }
    }

    void renew_estimate()
    {
        mclab_error error{};
        if (mclab_iq_tracker_estimate(d_tracker.get(), &d_estimate, &error))
            message_port_pub(pmt::mp("report"), reading_of(d_estimate));
        else if (d_failure != error.message)
            warn(std::string("holding the last estimate: ") + error.message);
        d_failure = error.message;
    }

    const handle<mclab_iq_tracker> d_tracker;
    bool d_adapt;
    double d_gain_db, d_phase_deg;
    mclab_iq_estimate d_estimate{NAN, NAN, NAN, NAN};
    std::string d_failure;
};

iq_corrector::sptr iq_corrector::make(bool adapt, double gain_db, double phase_deg,
                                      int64_t interval, const std::vector<gr_complex> &training,
                                      int64_t taps)
{
    const mclab_iq_training known{samples(training.data()), training.size(),
                                  within("taps", taps, 1, MCLAB_IQ_MAX_TAPS)};
    return gnuradio::make_block_sptr<iq_corrector_impl>(
        own(mclab_iq_tracker_create, mclab_iq_tracker_destroy, training.empty() ? nullptr : &known,
            count("interval", interval)),
        adapt, gain_db, phase_deg);
}

} // namespace gr::mclab
