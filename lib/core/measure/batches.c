#include "measure/batches.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

static const double z = 1.959963984540054; /* 95% of a Gaussian lies within so many deviations */

void mclab_batches_add(batches *self, tally stretch)
{
    tally *last = self->items + self->n_full;
    *last = sum_of(*last, stretch);
    if (last->bits == 0 || last->bits < self->length || ++self->n_full < MAX_BATCHES)
        return;
    uint64_t bits = 0;
    self->n_full = MAX_BATCHES / 2;
    for (size_t i = 0; i < MAX_BATCHES; i++) {
        self->items[i] =
            i < self->n_full ? sum_of(self->items[2 * i], self->items[2 * i + 1]) : (tally){0, 0};
        bits += self->items[i].bits;
    }
    self->length = bits / self->n_full;
}

/* How many times the count's variance exceeds that of independent errors, with an allowance for
 * having estimated it from n batches. */
static double inflation(const tally *items, size_t n, tally total)
{
    if (n < 2 || total.errors == 0 || total.errors == total.bits)
        return 1;
    const double ber = (double)total.errors / (double)total.bits;
    double squares = 0, products = 0, before = 0;
    for (size_t i = 0; i < n; i++) {
        const double excess = (double)items[i].errors - ber * (double)items[i].bits;
        squares += excess * excess;
        products += excess * before;
        before = excess;
    }
    /* A fade that outlasts a batch makes neighbours alike. They then count as a first-order
     * autoregression, whose correlation is estimated too low by about (1 + 3 r) / n. One deviation
     * of that estimate is put down to chance. */
    const double seen = squares > 0 ? products / squares : 0,
                 alike =
                     seen * sqrt((double)n) > 1 ? fmin(0.9, seen + (1 + 3 * seen) / (double)n) : 0,
                 memory = (1 + alike) / (1 - alike),
                 variance = squares * memory * (double)n / (double)(n - 1),
                 student = gsl_cdf_tdist_Pinv(0.975, fmax(1, (double)(n - 1) / sqrt(memory))) / z;
    return fmax(1, variance / ((double)total.errors * (1 - ber))) * student * student;
}

/* Wilson's interval, for the smaller number of independent bits that would vary as much. */
mclab_ber_count mclab_batches_count(const batches *self)
{
    const size_t used = self->n_full + (self->items[self->n_full].bits > 0);
    tally total = {0, 0};
    for (size_t i = 0; i < used; i++)
        total = sum_of(total, self->items[i]);
    if (total.bits == 0)
        return (mclab_ber_count){0, 0, 0.5, 0, 1};
    const double factor = inflation(self->items, used, total), n = (double)total.bits / factor,
                 k = (double)total.errors / factor,
                 upper = k + z * z / 2 + z * sqrt(k * (n - k) / n + z * z / 4);
    /* The lower limit comes from the product of the two roots, so it is 0 without errors. */
    return (mclab_ber_count){total.bits, total.errors, (double)total.errors / (double)total.bits,
                             k * k / (n * upper), fmin(upper / (n + z * z), 1)};
}
