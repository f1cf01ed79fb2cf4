#ifndef GNURADIO_MCLAB_ADC_ESTIMATORS_H
#define GNURADIO_MCLAB_ADC_ESTIMATORS_H

#include <gnuradio/block.h>
#include <gnuradio/mclab/adc.h>
#include <gnuradio/mclab/parameters.h>

namespace gr::mclab {

/// What the estimators of converter mismatch share. Each reads a stream whose first sample is on
/// lane 0, and sends every good estimate to its message port `adc`. An optional output repeats
/// the stream, with each estimate as a change (see changes.h) on the sample after those it came
/// from.
class GR_MCLAB_API adc_estimator : virtual public gr::block {
public:
    /// The last good estimate; no faults before the first.
    virtual mclab_adc adc() = 0;

    /// The last message: the estimate, with the entries that each estimator adds.
    virtual pmt::pmt_t message() = 0;

    /// "good", or why the last attempt gave no estimate.
    virtual std::string status() = 0;
};

/// The library's training symbol, on so many carriers.
GR_MCLAB_API std::vector<gr_complex> training_symbol(int64_t carriers);

/// From packets that each start with training symbols. See mclab/adc_joint.h.
/// It adds the entries channel, residual and iterations.
class GR_MCLAB_API adc_joint_estimator : virtual public adc_estimator {
public:
    using sptr = std::shared_ptr<adc_joint_estimator>;

    /// @param lanes of the converter
    /// @param fft_size the carriers of a symbol
    /// @param prefix its cyclic prefix, in samples
    /// @param active the carriers in use
    /// @param training_symbols at the start of each packet
    /// @param data_symbols that follow them
    /// @param iterations the most rounds of estimating the channel and the mismatch in turn
    /// @param tolerance ends the rounds early once they change less than this; 0 for never
    /// @param memory the weight that earlier packets keep, 0 to 1
    /// @param training the symbol's active carriers; empty for the library's
    static sptr make(int64_t lanes = 8, int64_t fft_size = 64, int64_t prefix = 16,
                     const active_carriers &active = 0, int64_t training_symbols = 6,
                     int64_t data_symbols = 100, int64_t iterations = 3, double tolerance = 0,
                     double memory = 0, const std::vector<gr_complex> &training = {});
};

/// From an ordinary signal, once per interval. See mclab/adc_blind.h. It adds standard_error.
class GR_MCLAB_API adc_blind_estimator : virtual public adc_estimator {
public:
    using sptr = std::shared_ptr<adc_blind_estimator>;

    /// @param lanes of the converter
    /// @param real the stream holds floats, not complex samples
    /// @param interval the samples from one estimate to the next
    /// @param memory the weight that earlier intervals keep, 0 to 1
    static sptr make(int64_t lanes = 8, bool real = false, int64_t interval = 262144,
                     double memory = 0.95);
};

/// From a real test tone, averaged over all records so far. See mclab/adc_tone.h.
/// It adds the last record's frequency, sinad_db, enob, sfdr_db, worst_spur_dbc and clipped.
class GR_MCLAB_API adc_tone_estimator : virtual public adc_estimator {
public:
    using sptr = std::shared_ptr<adc_tone_estimator>;

    /// @param lanes of the converter
    /// @param record_length the samples of one estimate; it is rounded up to a multiple of the
    /// lanes
    /// @param zone the Nyquist zone of the tone, counting from 1
    static sptr make(int64_t lanes = 8, int64_t record_length = 8192, int64_t zone = 1);
};

} // namespace gr::mclab

#endif
