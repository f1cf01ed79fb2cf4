/* The analog faults of a transmitter and a receiver, in the order of a link. Follow it with
 * mclab/sampling_clock.h for the clock. Unlike mclab/impairer.h, it can change while it runs. */
#ifndef MCLAB_FRONT_END_H
#define MCLAB_FRONT_END_H

#include <mclab/phase_noise.h>

MCLAB_BEGIN_DECLS

/* From these levels on, the amplifier and the noise are left out. */
#define MCLAB_FRONT_END_LINEAR_DB 60
#define MCLAB_FRONT_END_QUIET_DB 200

/* Levels in dBc, the back-off and the SNR are against `power`. -200 dBc stands for none. */
typedef struct {
    double sample_rate;
    double power; /* the input's mean */
    double tx_iq_gain_db, tx_iq_phase_deg, leakage_dbc;
    double ibo_db; /* of a Rapp amplifier with a smoothness of 2 */
    double tone_dbc, tone_hz;
    double cfo_hz;
    const mclab_mask_point *mask; /* of the phase noise */
    size_t n_mask;
    double snr_db;
    double iq_gain_db, iq_phase_deg, dc_dbc;
} mclab_front_end_config;

typedef struct mclab_front_end mclab_front_end;

/* The seed fixes the noise and the phase noise. */
MCLAB_API mclab_front_end *mclab_front_end_create(const mclab_front_end_config *config,
                                                  uint64_t seed, mclab_error *error);

/* Frees it. NULL is allowed. */
MCLAB_API void mclab_front_end_destroy(mclab_front_end *self);

/* Phases and noise go on from where they are. On failure nothing changes. */
MCLAB_API bool mclab_front_end_set(mclab_front_end *self, const mclab_front_end_config *config,
                                   mclab_error *error);

/* Impairs the next n samples. in may equal out. */
MCLAB_API void mclab_front_end_process(mclab_front_end *self, const mclab_cf32 *in, size_t n,
                                       mclab_cf32 *out);

MCLAB_END_DECLS
#endif
