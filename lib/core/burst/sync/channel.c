#include "burst/sync/channel.h"

#include "base/numbers.h"
#include "base/object.h"
#include "burst/sync/symbol.h"

/* Writes the means of line[i - reach] to line[i + reach], from their running sums. Near an edge the
 * reach shrinks on both sides, so that a slope gives no bias. Returns the sum of each line[i]'s
 * share in its own mean. */
static float average(const mclab_cf32 *sums, size_t n, size_t reach, mclab_cf32 *restrict means)
{
    const float inner = 1 / (float)(2 * reach + 1);
    float own = inner * (float)(n - 2 * reach);
    for (size_t i = reach; i < n - reach; i++)
        means[i] = (mclab_cf32){(sums[i + reach + 1].re - sums[i - reach].re) * inner,
                                (sums[i + reach + 1].im - sums[i - reach].im) * inner};
    for (size_t i = 0; i < reach; i++) {
        const float share = 1 / (float)(2 * i + 1);
        const mclab_cf32 low = sums[2 * i + 1], high = sums[n - 2 * i - 1];
        means[i] = (mclab_cf32){low.re * share, low.im * share};
        means[n - 1 - i] =
            (mclab_cf32){(sums[n].re - high.re) * share, (sums[n].im - high.im) * share};
        own += 2 * share;
    }
    return own;
}

void mclab_channel_smooth(const carrier_set *set, double variance, mclab_cf32 *gains,
                          mclab_cf32 *scratch)
{
    const size_t n = set->n_carriers + 1, centre = n / 2; /* with DC */
    mclab_cf32 *line = scratch, *turns = line + n, *means = turns + n, *sums = means + n;
    line[centre] = (mclab_cf32){0, 0};
    for (size_t k = 0; k < set->n_carriers; k++)
        line[(int)centre + set->numbers[k]] = gains[k];

    /* The mean delay turns each carrier against the one before. It is taken out meanwhile. */
    double complex step = 0;
    for (size_t i = 1; i < n; i++)
        step += from_cf32(times_conjugate(line[i], line[i - 1]));
    if (!(squared_magnitude(step) > 0))
        return;
    const mclab_cf32 unit = to_cf32(step / sqrt(squared_magnitude(step)));
    mclab_cf32 turn = {1, 0};
    for (size_t i = 0; i < n; i++, turn = times(turn, unit))
        line[i] = times_conjugate(line[i], turns[i] = turn);
    line[centre] = (mclab_cf32){(line[centre - 1].re + line[centre + 1].re) / 2,
                                (line[centre - 1].im + line[centre + 1].im) / 2};
    sums[0] = (mclab_cf32){0, 0};
    for (size_t i = 0; i < n; i++)
        sums[i + 1] = (mclab_cf32){sums[i].re + line[i].re, sums[i].im + line[i].im};

    /* Stein's unbiased estimate of a smoother's error is, but for a constant, what it changes plus
     * twice the noise that it keeps. */
    double least = 2 * variance * (double)n;
    size_t best = 0;
    for (size_t reach = 1; reach < centre && best == reach / 2; reach *= 2) {
        const float kept = average(sums, n, reach, means);
        mclab_cf32 changed = {0, 0};
        for (size_t i = 0; i < n; i++) {
            changed.re += (means[i].re - line[i].re) * (means[i].re - line[i].re);
            changed.im += (means[i].im - line[i].im) * (means[i].im - line[i].im);
        }
        const double risk = changed.re + changed.im + 2 * variance * kept;
        best = risk < least ? reach : best;
        least = fmin(least, risk);
    }
    if (!best)
        return;
    average(sums, n, best, means);
    for (size_t k = 0; k < set->n_carriers; k++)
        gains[k] =
            times(means[(int)centre + set->numbers[k]], turns[(int)centre + set->numbers[k]]);
}

/* Where the decoder went wrong, its points lie anywhere. Those further off than the diagonal
 * neighbour are left out of the fits. */
static bool is_near(mclab_cf32 z, mclab_cf32 sent, const mclab_qam *qam)
{
    return power_of((mclab_cf32){z.re - sent.re, z.im - sent.im}) <
           8 * qam->half_spacing * qam->half_spacing;
}

/* `slope` is the turn from carrier to carrier, in radians, which is carried to the next symbol. */
static void refit_symbol(const carrier_set *set, const mclab_qam *qam, const mclab_cf32 *sent,
                         const float *weights, float *slope, mclab_cf32 *points)
{
    /* A delay changes slowly, so it is averaged over about seven symbols. */
    const float slope_gain = 0.25F;
    decision_sums sums = {0, 0, 0, 0, 0};
    float spread = 0;
    for (size_t k = 0; k < set->n_data; k++) {
        const float number = (float)set->numbers[k], angle = *slope * number;
        points[k] = times(points[k], (mclab_cf32){1 - angle * angle / 2, -angle});
        const float weight = is_near(points[k], sent[k], qam) ? weights[k] : 0;
        add_decision(&sums, points[k], sent[k], weight, set->numbers[k]);
        spread += weight * power_of(sent[k]) * number * number;
    }
    if (!(sums.along > sums.size / 2 && sums.along < 2 * sums.size))
        return;
    *slope += slope_gain * sums.slope / spread;
    const mclab_cf32 gain = {sums.along / sums.size, sums.across / sums.size},
                     undo = {gain.re / power_of(gain), -gain.im / power_of(gain)};
    for (size_t k = 0; k < set->n_data; k++)
        points[k] = times(points[k], undo);
}

void mclab_channel_refit(const carrier_set *set, const frame_content *content,
                         const mclab_cf32 *sent, mclab_cf32 *points, float *weights,
                         mclab_cf32 *scratch)
{
    /* The smoothed training is worth about so many symbols. */
    const float known = 6;
    const size_t n = set->n_data, end = content->n_symbols * n;
    mclab_cf32 *products = scratch;
    float *sizes = (float *)(scratch + n), slope = 0;
    for (size_t k = 0; k < n; k++) {
        products[k] = (mclab_cf32){known, 0};
        sizes[k] = known;
    }
    for (size_t first = 0; first < end; first += n) {
        refit_symbol(set, &content->qam, sent + first, weights, &slope, points + first);
        for (size_t k = 0; k < n; k++) {
            const mclab_cf32 z = points[first + k], d = sent[first + k],
                             product = times_conjugate(z, d);
            if (!is_near(z, d, &content->qam))
                continue;
            products[k] = (mclab_cf32){products[k].re + product.re, products[k].im + product.im};
            sizes[k] += power_of(d);
        }
    }
    for (size_t k = 0; k < n; k++) {
        const mclab_cf32 gain = {products[k].re / sizes[k], products[k].im / sizes[k]};
        weights[k] *= power_of(gain);
        products[k] = (mclab_cf32){gain.re / power_of(gain), -gain.im / power_of(gain)};
    }
    for (size_t first = 0; first < end; first += n)
        for (size_t k = 0; k < n; k++)
            points[first + k] = times(points[first + k], products[k]);
}
