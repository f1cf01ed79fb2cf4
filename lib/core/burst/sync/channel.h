/* Two ways to know a channel better than its training shows it. Two training symbols leave half as
 * much noise in the estimate as the data have themselves, which costs 1.8 dB. */
#ifndef MCLAB_BURST_SYNC_CHANNEL_H
#define MCLAB_BURST_SYNC_CHANNEL_H

#include "burst/plan.h"

/* Averages each carrier's gain with its neighbours', in place, over the width that promises the
 * least error. A channel with long echoes stays as it is. `variance` is that of the gains, and
 * `scratch` has room for 4 n_carriers + 5. */
void mclab_channel_smooth(const carrier_set *set, double variance, mclab_cf32 *gains,
                          mclab_cf32 *scratch);

/* Fits each symbol's gain and delay, and then each carrier's gain, to points that are mostly those
 * that were sent. Corrects the points and the weights. `scratch` has room for 2 n_data. */
void mclab_channel_refit(const carrier_set *set, const frame_content *content,
                         const mclab_cf32 *sent, mclab_cf32 *points, float *weights,
                         mclab_cf32 *scratch);

#endif
