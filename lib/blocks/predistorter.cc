#include "meter_block.h"

#include <gnuradio/mclab/predistorter.h>
#include <mclab/predistorter.h>

namespace gr::mclab {

class predistorter_impl final : public predistorter, public stepped_block {
public:
    predistorter_impl(bool enabled, double range, std::vector<gr_complex> gains)
        : gr::block("predistorter", sample_port(), sample_port()), d_enabled(enabled),
          d_range(range), d_gains(std::move(gains))
    {
        set_tables();
        live("enabled", d_enabled);
        live("range", d_range);
        live("gains", d_gains);
    }

    void set_enabled(bool value) override { set("enabled", value); }

private:
    void set_tables()
    {
        if (!(d_range >= 1e-12 && d_range <= 1e12))
            throw std::invalid_argument("range must be from 1e-12 to 1e12");
        mclab_predistortion tables{d_gains.size() / MCLAB_PREDISTORTER_KNOTS, d_range, {}};
        if (d_gains.size() % MCLAB_PREDISTORTER_KNOTS ||
            tables.memory > MCLAB_PREDISTORTER_MAX_MEMORY)
            throw std::invalid_argument("gains must be up to 8 tables of 24 values each");
        std::copy_n(bytes(d_gains.data()), d_gains.size() * sizeof(gr_complex),
                    bytes(tables.gains));
        if (!d_gains.empty()) // checks them even while it is off
            checked(mclab_predistorter_set, d_kernel.get(), &tables);
        if (d_gains.empty() || !d_enabled)
            checked(mclab_predistorter_set, d_kernel.get(), nullptr);
    }

    void apply_settings() override { set_tables(); }

    void process(gr_vector_const_void_star &in, size_t n_steps, gr_vector_void_star &out) override
    {
        mclab_predistorter_process(d_kernel.get(), samples(in[0]), n_steps, samples(out[0]));
    }

    const handle<mclab_predistorter> d_kernel =
        own(mclab_predistorter_create, mclab_predistorter_destroy);
    bool d_enabled;
    double d_range;
    std::vector<gr_complex> d_gains;
};

class predistorter_trainer_impl final : public predistorter_trainer, public meter_block {
public:
    predistorter_trainer_impl(size_t memory, size_t interval)
        : gr::block("predistorter_trainer", ports(sizeof(gr_complex), 2),
                    io_signature::make(0, 1, sizeof(float))),
          meter_block(interval, "error_db", nullptr),
          d_kernel(
              own(mclab_predistorter_trainer_create, mclab_predistorter_trainer_destroy, memory)),
          d_input(interval), d_output(interval)
    {
        message_port_register_out(pmt::mp("tables"));
    }

private:
    void take(const mclab_cf32 *first, const mclab_cf32 *second, size_t n, size_t place) override
    {
        std::copy_n(first, n, &d_input[place]);
        std::copy_n(second, n, &d_output[place]);
    }

    pmt::pmt_t read() override
    {
        return dictionary_of({{"error_db", pmt::from_double(d_error_db)}});
    }

    pmt::pmt_t finish() override
    {
        mclab_predistortion tables;
        mclab_error error{};
        d_error_db = NAN;
        if (mclab_predistorter_learn(d_kernel.get(), d_input.data(), d_output.data(),
                                     d_input.size(), &tables, &d_error_db, &error))
            send(tables);
        else if (d_failure != error.message)
            warn(std::string("holding the last tables: ") + error.message);
        d_failure = error.message;
        return read();
    }

    void send(const mclab_predistortion &tables)
    {
        const auto gains = pmt::init_c32vector(tables.memory * MCLAB_PREDISTORTER_KNOTS,
                                               reinterpret_cast<const gr_complex *>(tables.gains));
        message_port_pub(
            pmt::mp("tables"),
            dictionary_of({{"range", pmt::from_double(tables.range)}, {"gains", gains}}));
    }

    const handle<mclab_predistorter_trainer> d_kernel;
    std::vector<mclab_cf32> d_input, d_output;
    double d_error_db = NAN;
    std::string d_failure;
};

predistorter::sptr predistorter::make(bool enabled, double range,
                                      const std::vector<gr_complex> &gains)
{
    return gnuradio::make_block_sptr<predistorter_impl>(enabled, range, gains);
}

predistorter_trainer::sptr predistorter_trainer::make(int64_t memory, int64_t interval)
{
    return gnuradio::make_block_sptr<predistorter_trainer_impl>(
        count("memory", memory), within("interval", interval, 1024, 1 << 22));
}

} // namespace gr::mclab
