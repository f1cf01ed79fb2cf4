#include "convert/common.h"
#include "kernel_block.h"
#include "packing_watch.h"

#include <gnuradio/mclab/qam.h>

namespace gr::mclab {

class qam_mapper_impl final : public qam_mapper, public stepped_block {
public:
    explicit qam_mapper_impl(const mclab_qam &qam)
        : gr::block("qam_mapper", ports(1), sample_port()), d_qam(qam)
    {
        set_step(mclab_qam_bits(&qam), 1);
    }

private:
    void process(gr_vector_const_void_star &in, size_t n_steps, gr_vector_void_star &out) override
    {
        if (d_packing.notices(bytes(in[0]), n_steps * mclab_qam_bits(&d_qam)))
            warn(packing_watch::warning);
        mclab_qam_map_bits(&d_qam, bytes(in[0]), n_steps, samples(out[0]));
    }

    const mclab_qam d_qam;
    packing_watch d_packing;
};

class qam_demapper_impl final : public qam_demapper, public stepped_block {
public:
    explicit qam_demapper_impl(const mclab_qam &qam)
        : gr::block("qam_demapper", sample_port(), ports(1)), d_qam(qam)
    {
        set_step(1, mclab_qam_bits(&qam));
    }

private:
    void process(gr_vector_const_void_star &in, size_t n_steps, gr_vector_void_star &out) override
    {
        mclab_qam_slice_bits(&d_qam, samples(in[0]), n_steps, bytes(out[0]));
    }

    const mclab_qam d_qam;
};

qam_mapper::sptr qam_mapper::make(const qam_name &qam)
{
    return gnuradio::make_block_sptr<qam_mapper_impl>(to_qam(qam));
}

qam_demapper::sptr qam_demapper::make(const qam_name &qam)
{
    return gnuradio::make_block_sptr<qam_demapper_impl>(to_qam(qam));
}

} // namespace gr::mclab
