/* A rough ceiling on the errors that interference causes without any noise.
 *
 * Importance sampling gives a steady mean after few runs. A second cause of errors, such as a rare
 * pattern of data under a frequency offset, may not have shown by then. This tells whether there
 * can be one, from the size of the interference in ordinary frames. */
#include "base/numbers.h"
#include "theory/common/gray_thresholds.h"
#include "theory/stages/quiet_link.h"

#include <mclab/predictor.h>

/* Interference counts as Gaussian at twice its power. That allows for the constellation's corners,
 * which phase noise moves most, and for frames worse than those that were seen. */
static const double allowance = 2;

/* Frames are drawn up to this many samples, which takes a few milliseconds. */
enum { SAMPLES = 1 << 16, FEWEST_FRAMES = 16 };

/* Of the frame that has just run. Carriers count by their power, since a fade is no second cause.
 */
static double mean_square_miss(const quiet_link *link, const mclab_cf32 *sent)
{
    const link_frame *frame = link->frame;
    double misses = 0, powers = 0;
    for (size_t i = link->first_data; i < link->first_data + link->n_data; i++) {
        const double power = frame->has_gains ? squared_magnitude(from_cf32(frame->gains[i])) : 1;
        misses += power * squared_magnitude(from_cf32(frame->points[i]) - from_cf32(sent[i]));
        powers += power;
    }
    return misses / powers;
}

static double mean_floor(const quiet_link *link, mclab_cf32 *sent)
{
    link_payload *payload = &link->link->payload;
    const size_t n = mclab_max(FEWEST_FRAMES, SAMPLES / link->frame->n_samples);
    double sum = 0;
    for (size_t number = 0; number < n; number++) {
        link->frame->number = number;
        mclab_payload_send(payload, link->frame);
        memcpy(sent, link->frame->points, link->n_points * sizeof *sent);
        mclab_quiet_link_run(link, number);
        const double deviation = sqrt(allowance * mean_square_miss(link, sent) / 2);
        sum += fmin(0.5, q_function(half_spacing_of(&payload->qam) / deviation));
    }
    return sum / (double)n;
}

bool mclab_interference_floor(const mclab_link_config *config, const mclab_settings *settings,
                              double *ber, mclab_error *error)
{
    if (config->receiver == MCLAB_RECEIVER_ZF_ESTIMATED)
        return mclab_fail(error, "assumes a receiver that knows the channel");
    quiet_link link = {0};
    mclab_cf32 *sent = mclab_quiet_link_init(&link, config, settings, error)
                           ? mclab_alloc(link.n_points, sizeof *sent, error)
                           : NULL;
    const bool ok = sent != NULL;
    if (ok)
        *ber = mean_floor(&link, sent);
    mclab_free(sent);
    mclab_quiet_link_release(&link);
    return ok;
}
