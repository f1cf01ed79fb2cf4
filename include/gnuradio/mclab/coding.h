#ifndef GNURADIO_MCLAB_CODING_H
#define GNURADIO_MCLAB_CODING_H

#include <gnuradio/block.h>
#include <gnuradio/mclab/parameters.h>

namespace gr::mclab {

/// The information bits in one codeword of so many points.
GR_MCLAB_API size_t codeword_bits(const qam_name &qam, const std::string &rate, int64_t points);

/// Encodes blocks of bits, one to a byte, into terminated codewords. See mclab/code.h.
class GR_MCLAB_API conv_encoder : virtual public gr::block {
public:
    using sptr = std::shared_ptr<conv_encoder>;

    /// @param rate of the code, such as "1/2" or "3/4"
    /// @param bits the information bits of a codeword
    static sptr make(const std::string &rate = "1/2", int64_t bits = 1000);
};

/// Decodes them from soft values, which are positive for a 1.
class GR_MCLAB_API viterbi_decoder : virtual public gr::block {
public:
    using sptr = std::shared_ptr<viterbi_decoder>;

    /// @param rate of the code, such as "1/2" or "3/4"
    /// @param bits the information bits of a codeword
    /// @param soft_bits the resolution of the decoder's soft values
    static sptr make(const std::string &rate = "1/2", int64_t bits = 1000, int64_t soft_bits = 8);
};

/// Encodes, interleaves and maps: one codeword fills `points` points. See mclab/coded_qam.h.
class GR_MCLAB_API coded_mapper : virtual public gr::block {
public:
    using sptr = std::shared_ptr<coded_mapper>;

    /// @param qam the constellation
    /// @param rate of the code, such as "1/2" or "3/4"
    /// @param points the constellation points of a codeword; codeword_bits() gives its information
    /// bits
    static sptr make(const qam_name &qam = 4, const std::string &rate = "1/2",
                     int64_t points = 8192);
};

/// The reverse. An optional second input gives the channel of each point, which it then divides out
/// and weights the soft decisions by.
class GR_MCLAB_API coded_demapper : virtual public gr::block {
public:
    using sptr = std::shared_ptr<coded_demapper>;

    /// The first three are as for the coded_mapper.
    /// @param soft_bits the resolution of the decoder's soft values
    static sptr make(const qam_name &qam = 4, const std::string &rate = "1/2",
                     int64_t points = 8192, int64_t soft_bits = 8);
};

} // namespace gr::mclab

#endif
