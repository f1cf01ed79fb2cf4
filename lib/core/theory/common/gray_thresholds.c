#include "theory/common/gray_thresholds.h"
#include "base/object.h"

bool mclab_gray_terms_init(gray_terms *self, const mclab_qam *qam, mclab_error *error)
{
    self->n = ((size_t)1 << mclab_max(qam->bits_i, qam->bits_q)) - 1;
    self->weights = mclab_alloc(self->n, sizeof *self->weights, error);
    self->factors = mclab_alloc(self->n, sizeof *self->factors, error);
    if (!self->weights || !self->factors)
        return false;
    const unsigned rails[] = {1U << qam->bits_i, 1U << qam->bits_q};
    for (size_t r = 0; r < 2; r++) /* the crossings downwards mirror these */
        for (unsigned level = 0; level < rails[r]; level++)
            for (unsigned threshold = level + 1; threshold < rails[r]; threshold++)
                self->weights[threshold - level - 1] +=
                    2.0 * crossing_weight(level, threshold) / rails[r];
    for (size_t k = 0; k < self->n; k++) {
        self->weights[k] /= mclab_qam_bits(qam);
        self->factors[k] = 2 * pow((double)(2 * k + 1) * half_spacing_of(qam), 2);
    }
    return true;
}

void mclab_gray_terms_release(gray_terms *self)
{
    mclab_free(self->weights);
    mclab_free(self->factors);
}

double mclab_gray_ber(const gray_terms *self, double sinr)
{
    double ber = 0;
    for (size_t k = 0; k < self->n; k++) {
        const double tail = q_function(sqrt(self->factors[k] * sinr));
        if (tail <= 1e-17 * ber) /* below the sum's last digit */
            break;
        ber += self->weights[k] * tail;
    }
    return ber;
}

double mclab_rail_errors(unsigned bits, unsigned level, double received, double deviation)
{
    const int levels = 1 << bits;
    double errors = 0;
    for (int side = -1; side <= 1; side += 2) {
        for (int threshold = (int)level + (side > 0); threshold > 0 && threshold < levels;
             threshold += side) {
            const double x = side * (2 * threshold - levels - received) / deviation;
            /* Q(38) underflows. Before Q(9) = 1e-19 a term is seldom negligible, so the exp is
             * spared. */
            if (x > 9 && (x > 38 || exp(-x * x / 2) < 1e-17 * errors))
                break;
            errors += crossing_weight(level, (unsigned)threshold) * q_function(x);
        }
    }
    return errors;
}
