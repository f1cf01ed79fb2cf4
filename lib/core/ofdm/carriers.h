/* Which FFT bins of an OFDM symbol are active, kept as runs so that they copy quickly. */
#ifndef MCLAB_OFDM_CARRIERS_H
#define MCLAB_OFDM_CARRIERS_H

#include <mclab/ofdm.h>

typedef struct {
    size_t first_bin, length;
} carrier_run;

typedef struct {
    size_t n_active, n_runs;
    carrier_run *runs;
} carrier_map;

/* Checks the two lengths against the limits of mclab_ofdm_layout. */
bool mclab_check_symbol_size(size_t fft_size, size_t prefix, mclab_error *error);

/* Checks the whole layout. Release a zeroed or failed map too. */
bool mclab_carriers_init(carrier_map *self, const mclab_ofdm_layout *layout, mclab_error *error);
void mclab_carriers_release(carrier_map *self);

/* Copy and scale. Idle bins are left as they are. */
void mclab_carriers_scatter(const carrier_map *self, const mclab_cf32 *active, float scale,
                            mclab_cf32 *bins);
void mclab_carriers_gather(const carrier_map *self, const mclab_cf32 *bins, float scale,
                           mclab_cf32 *active);

#endif
