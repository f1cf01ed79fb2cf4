#include "convert/common.h"
#include "kernel_block.h"
#include "packing_watch.h"

#include <gnuradio/mclab/coding.h>
#include <mclab/coded_qam.h>
#include <mclab/one_tap.h>

namespace gr::mclab {

namespace {

mclab_code to_code(const std::string &rate)
{
    mclab_code code;
    checked(mclab_code_init, &code, rate.c_str(), false);
    return code;
}

handle<mclab_coded_qam> make_codec(const mclab_qam &qam, const std::string &rate, int64_t points,
                                   int64_t soft_bits)
{
    const auto code = to_code(rate);
    return own(mclab_coded_qam_create, mclab_coded_qam_destroy, &qam, &code,
               count("points", points), count<unsigned>("soft_bits", soft_bits));
}

} // namespace

size_t codeword_bits(const qam_name &qam, const std::string &rate, int64_t points)
{
    const auto code = to_code(rate);
    return mclab_code_capacity(&code, within("points", points, 1, MCLAB_CODE_MAX_BITS) *
                                          bits_per_symbol(qam));
}

class conv_encoder_impl final : public conv_encoder, public stepped_block {
public:
    conv_encoder_impl(const mclab_code &code, size_t bits)
        : gr::block("conv_encoder", ports(1), ports(1)), d_code(code), d_bits(bits),
          d_coded(mclab_code_length(&code, bits))
    {
        set_step(d_bits, d_coded);
    }

private:
    void process(gr_vector_const_void_star &in, size_t n_steps, gr_vector_void_star &out) override
    {
        if (d_packing.notices(bytes(in[0]), n_steps * d_bits))
            warn(packing_watch::warning);
        for (size_t s = 0; s < n_steps; s++)
            mclab_code_encode(&d_code, bytes(in[0]) + s * d_bits, d_bits,
                              bytes(out[0]) + s * d_coded);
    }

    const mclab_code d_code;
    const size_t d_bits, d_coded;
    packing_watch d_packing;
};

conv_encoder::sptr conv_encoder::make(const std::string &rate, int64_t bits)
{
    return gnuradio::make_block_sptr<conv_encoder_impl>(
        to_code(rate), within("bits", bits, 1, MCLAB_CODE_MAX_BITS));
}

class viterbi_decoder_impl final : public viterbi_decoder, public stepped_block {
public:
    viterbi_decoder_impl(const mclab_code &code, size_t bits, unsigned soft_bits)
        : gr::block("viterbi_decoder", sample_port(true), ports(1)),
          d_kernel(own(mclab_viterbi_create, mclab_viterbi_destroy, bits, soft_bits)), d_code(code),
          d_bits(bits), d_coded(mclab_code_length(&code, bits))
    {
        set_step(d_coded, d_bits);
    }

private:
    void process(gr_vector_const_void_star &in, size_t n_steps, gr_vector_void_star &out) override
    {
        for (size_t s = 0; s < n_steps; s++)
            mclab_viterbi_decode(d_kernel.get(), &d_code,
                                 static_cast<const float *>(in[0]) + s * d_coded, d_bits,
                                 bytes(out[0]) + s * d_bits);
    }

    const handle<mclab_viterbi> d_kernel;
    const mclab_code d_code;
    const size_t d_bits, d_coded;
};

viterbi_decoder::sptr viterbi_decoder::make(const std::string &rate, int64_t bits,
                                            int64_t soft_bits)
{
    return gnuradio::make_block_sptr<viterbi_decoder_impl>(to_code(rate), count("bits", bits),
                                                           count<unsigned>("soft_bits", soft_bits));
}

class coded_mapper_impl final : public coded_mapper, public stepped_block {
public:
    coded_mapper_impl(const mclab_qam &qam, const std::string &rate, int64_t points)
        : gr::block("coded_mapper", ports(1), sample_port()), d_qam(qam),
          d_kernel(make_codec(qam, rate, points, 8)), d_bits(mclab_coded_qam_bits(d_kernel.get())),
          d_labels(points)
    {
        set_step(d_bits, points);
    }

private:
    void process(gr_vector_const_void_star &in, size_t n_steps, gr_vector_void_star &out) override
    {
        if (d_packing.notices(bytes(in[0]), n_steps * d_bits))
            warn(packing_watch::warning);
        for (size_t s = 0; s < n_steps; s++) {
            mclab_coded_qam_encode(d_kernel.get(), bytes(in[0]) + s * d_bits, d_labels.data());
            mclab_qam_map(&d_qam, d_labels.data(), d_labels.size(),
                          samples(out[0]) + s * d_labels.size());
        }
    }

    const mclab_qam d_qam;
    const handle<mclab_coded_qam> d_kernel;
    const size_t d_bits;
    std::vector<uint16_t> d_labels;
    packing_watch d_packing;
};

coded_mapper::sptr coded_mapper::make(const qam_name &qam, const std::string &rate, int64_t points)
{
    return gnuradio::make_block_sptr<coded_mapper_impl>(to_qam(qam), rate, points);
}

class coded_demapper_impl final : public coded_demapper, public stepped_block {
public:
    coded_demapper_impl(const mclab_qam &qam, const std::string &rate, int64_t points,
                        int64_t soft_bits)
        : gr::block("coded_demapper", io_signature::make(1, 2, sizeof(gr_complex)), ports(1)),
          d_path(qam.path), d_kernel(make_codec(qam, rate, points, soft_bits)),
          d_bits(mclab_coded_qam_bits(d_kernel.get())), d_points(points), d_weights(points)
    {
        set_step(points, d_bits);
    }

private:
    void process(gr_vector_const_void_star &in, size_t n_steps, gr_vector_void_star &out) override
    {
        const size_t n = d_points.size();
        const bool has_channel = in.size() > 1;
        for (size_t s = 0; s < n_steps; s++) {
            if (has_channel)
                mclab_one_tap_equalize(d_path, samples(in[0]) + s * n, samples(in[1]) + s * n, n,
                                       d_points.data(), d_weights.data());
            mclab_coded_qam_decode(
                d_kernel.get(), has_channel ? d_points.data() : samples(in[0]) + s * n,
                has_channel ? d_weights.data() : nullptr, bytes(out[0]) + s * d_bits);
        }
    }

    const mclab_simd d_path;
    const handle<mclab_coded_qam> d_kernel;
    const size_t d_bits;
    std::vector<mclab_cf32> d_points;
    std::vector<float> d_weights;
};

coded_demapper::sptr coded_demapper::make(const qam_name &qam, const std::string &rate,
                                          int64_t points, int64_t soft_bits)
{
    return gnuradio::make_block_sptr<coded_demapper_impl>(to_qam(qam), rate, points, soft_bits);
}

} // namespace gr::mclab
