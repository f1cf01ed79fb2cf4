/* Bit errors of a Gray-coded rail, as a sum over its thresholds.
 *
 * Threshold t lies between levels t - 1 and t. Each time the received value crosses one on its way
 * from the sent level, one bit goes wrong or comes right again. */
#ifndef MCLAB_THEORY_COMMON_GRAY_THRESHOLDS_H
#define MCLAB_THEORY_COMMON_GRAY_THRESHOLDS_H

#include <math.h>
#include <mclab/qam.h>

/* +1 or -1: the change in the number of wrong bits. */
static inline int crossing_weight(unsigned level, unsigned threshold)
{
    const unsigned sent = level ^ level >> 1, below = (threshold - 1) ^ (threshold - 1) >> 1;
    const unsigned above = threshold ^ threshold >> 1;
    const int upwards = (sent ^ below) & (below ^ above) ? -1 : 1;
    return threshold > level ? upwards : -upwards;
}

/* P(a unit Gaussian > x) */
static inline double q_function(double x)
{
    return erfc(x * M_SQRT1_2) / 2;
}

/* Half the distance between two levels, in double precision. */
static inline double half_spacing_of(const mclab_qam *qam)
{
    return sqrt(3 / (ldexp(1, 2 * (int)qam->bits_i) + ldexp(1, 2 * (int)qam->bits_q) - 2));
}

/* The level, from 0 upwards, that the lowest `bits` bits of a label choose. */
static inline unsigned level_of_label(unsigned gray, unsigned bits)
{
    unsigned level = 0;
    for (gray &= (1U << bits) - 1; gray; gray >>= 1)
        level ^= gray;
    return level;
}

/* The expected wrong bits on one rail, in Gaussian noise. The last two are in half spacings. */
double mclab_rail_errors(unsigned bits, unsigned level, double received, double deviation);

/* With symmetric noise, BER = sum of weights[k] Q(sqrt(factors[k] SINR)) (Rugini eq. 30). */
typedef struct {
    size_t n;
    double *weights, *factors;
} gray_terms;

/* Release a zeroed or failed one too. */
bool mclab_gray_terms_init(gray_terms *self, const mclab_qam *qam, mclab_error *error);
void mclab_gray_terms_release(gray_terms *self);

/* The BER at a linear ratio of symbol energy to Gaussian noise and interference. */
double mclab_gray_ber(const gray_terms *self, double sinr);

#endif
