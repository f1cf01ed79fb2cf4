#include "base/numbers.h"
#include "base/object.h"

#include <mclab/iq_imbalance.h>

bool mclab_iq_imbalance_init(mclab_iq_imbalance *self, double gain_db, double phase_deg,
                             mclab_error *error)
{
    if (!mclab_check_range("gain_db", gain_db, -MCLAB_IQ_MAX_GAIN_DB, MCLAB_IQ_MAX_GAIN_DB,
                           error) ||
        !mclab_check_range("phase_deg", phase_deg, -MCLAB_IQ_MAX_PHASE_DEG, MCLAB_IQ_MAX_PHASE_DEG,
                           error))
        return false;
    const double complex of_i = pow(10, gain_db / 40) * phasor(-phase_deg / 720), of_q = 1 / of_i;
    *self = (mclab_iq_imbalance){to_cf32((of_i + of_q) / 2), to_cf32((of_i - of_q) / 2)};
    return true;
}

double mclab_iq_imbalance_power(const mclab_iq_imbalance *self)
{
    return squared_magnitude(from_cf32(self->direct)) + squared_magnitude(from_cf32(self->mirror));
}

/* Four products a sample: the compiler's own vectors keep up with memory. */
void mclab_iq_imbalance_process(const mclab_iq_imbalance *self, const mclab_cf32 *in, size_t n,
                                mclab_cf32 *out)
{
    const mclab_cf32 a = self->direct, b = self->mirror;
    const mclab_cf32 from_i = {a.re + b.re, a.im + b.im}, from_q = {b.im - a.im, a.re - b.re};
    for (size_t i = 0; i < n; i++) {
        const mclab_cf32 x = in[i];
        out[i] =
            (mclab_cf32){from_i.re * x.re + from_q.re * x.im, from_i.im * x.re + from_q.im * x.im};
    }
}
