#include "burst/sync/channel.h"

#include "base/numbers.h"
#include "base/object.h"
#include "burst/sync/symbol.h"

/* The mean of line[i - reach] to line[i + reach], from their running sums. Near an edge the reach
 * shrinks on both sides, so that a slope gives no bias. `own` gets the share of line[i]. */
static mclab_cf32 mean_around(const mclab_cf32 *sums, size_t n, size_t i, size_t reach, float *own)
{
    reach = mclab_min(reach, mclab_min(i, n - 1 - i));
    *own = 1 / (float)(2 * reach + 1);
    const mclab_cf32 last = sums[i + reach + 1], first = sums[i - reach];
    return (mclab_cf32){(last.re - first.re) * *own, (last.im - first.im) * *own};
}

void mclab_channel_smooth(const carrier_set *set, double variance, mclab_cf32 *gains,
                          mclab_cf32 *scratch)
{
    const size_t n = set->n_carriers + 1, centre = n / 2; /* with DC */
    mclab_cf32 *line = scratch, *turns = line + n, *sums = turns + n;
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
    float own;
    for (size_t reach = 1; reach < centre && best == reach / 2; reach *= 2) {
        float changed = 0, kept = 0;
        for (size_t i = 0; i < n; i++) {
            const mclab_cf32 mean = mean_around(sums, n, i, reach, &own);
            changed += power_of((mclab_cf32){mean.re - line[i].re, mean.im - line[i].im});
            kept += own;
        }
        if (changed + 2 * variance * kept < least) {
            least = changed + 2 * variance * kept;
            best = reach;
        }
    }
    for (size_t k = 0; best && k < set->n_carriers; k++) {
        const int i = (int)centre + set->numbers[k];
        gains[k] = times(mean_around(sums, n, (size_t)i, best, &own), turns[i]);
    }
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
