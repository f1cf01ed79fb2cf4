/* Halfband low-pass filters. One with P pairs has 4P - 1 taps: a centre, and 2P others at the odd
 * distances from it. Salhany's Ltap counts the non-zero ones, 2P + 1. */
#ifndef MCLAB_HALFBAND_DESIGN_H
#define MCLAB_HALFBAND_DESIGN_H

#include <mclab/types.h>

MCLAB_BEGIN_DECLS

/* Enough for 70 dB over 98% of the output band. */
enum { MCLAB_HALFBAND_MAX_TAPS = 511 };

typedef enum {
    MCLAB_HALFBAND_EQUIRIPPLE, /* the most attenuation for a length */
    MCLAB_HALFBAND_SPLINE      /* Salhany's Table 3-1: a sinc with a spline transition band */
} mclab_halfband_method;

/* Says which filter is wanted, in one of three ways:
 *   taps and n_taps       these taps. A zero at each end, as in a filter of 4P + 1, is dropped.
 *   n_taps alone          a design of this length
 *   neither               the shortest design that reaches attenuation_db */
typedef struct {
    const float *taps;
    size_t n_taps;
    double attenuation_db; /* 10 to 120; single-precision samples gain nothing from more */
    mclab_halfband_method method;
    /* 2 to 24, or 0 for no rounding. As in Salhany ch. 4, the taps are scaled to unit energy and
     * rounded to multiples of 2^-bits. They are then scaled back, so the gain stays near 1. */
    unsigned bits;
} mclab_halfband_spec;

/* Writes the taps that `spec` asks for. passband is the fraction of the decimated band to keep free
 * of aliases, between 0 and 1: the passband ends at passband/4 cycles per input sample. Returns the
 * number of taps, or 0 with the cause in `error`. */
MCLAB_API size_t mclab_halfband_design(const mclab_halfband_spec *spec, double passband,
                                       float taps[MCLAB_HALFBAND_MAX_TAPS], mclab_error *error);

MCLAB_END_DECLS
#endif
