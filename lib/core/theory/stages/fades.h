/* A fading channel that stands still for a frame, with deep fades drawn more often than they occur.
 * It is a stage, and takes the place of the link's own.
 *
 * A deep draw gives one carrier a gain whose power is spread evenly on a logarithmic scale, so it
 * serves whatever depth causes the errors. The paths follow by their regression on that gain, which
 * draws them from their true distribution given it. */
#ifndef MCLAB_THEORY_STAGES_FADES_H
#define MCLAB_THEORY_STAGES_FADES_H

#include "base/fft.h"
#include "chain/entry.h"
#include "theory/common/link_model.h"

#include <mclab/random.h>

enum { FADE_CHOICES = 3 };

typedef struct {
    size_t delay;
    double line, deviation; /* the amplitudes of its line of sight and of its scatter */
    double complex gain;
} drawn_path;

typedef struct {
    link_stage stage;
    const link_model *model;
    mclab_random random;
    drawn_path *paths;
    size_t n_paths;
    mclab_fft fft;
    mclab_cf32 *normals, *response, *input;
} fades;

/* Release a zeroed or failed one too. */
bool mclab_fades_init(fades *self, const link_model *model, const mclab_link_config *config,
                      const link_frame *frame, mclab_error *error);
void mclab_fades_release(fades *self);

/* Draws the channel of a run: a deep fade from FADE_CHOICES random words, or a true draw if
 * `choices` is NULL. Powers below `deepest` count as one depth. Returns the channel's favour: how
 * much likelier it is among deep draws than among true ones. */
double mclab_fades_draw(fades *self, uint64_t number, const uint32_t *choices, double deepest);

#endif
