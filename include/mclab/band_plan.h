/* A band of equal channels, as mclab/band_channelizer.h splits it and mclab/band_synthesizer.h
 * joins it.
 *
 * A frame is as many samples of the band as there are spacings in its sample rate: n_channels for a
 * complex band, else twice that. Each frame makes one or two samples of each channel. */
#ifndef MCLAB_BAND_PLAN_H
#define MCLAB_BAND_PLAN_H

#include <mclab/channelizer.h>

MCLAB_BEGIN_DECLS

enum {
    MCLAB_BAND_MAX_CHANNELS = 4096,
    MCLAB_BAND_MAX_FRAMES = 128 /* the longest filter; 70 dB with edges 0.04 spacings wide */
};

typedef enum {
    MCLAB_GRID_EDGE, /* the channels tile the band, from the lowest up, as in mclab/channelizer.h */
    MCLAB_GRID_DC,   /* the same, moved down by half a spacing if that puts a channel on DC */
    MCLAB_GRID_GNURADIO /* channel 0 is on DC; the positive frequencies follow, then the negative */
} mclab_grid;

/* The low-pass filter that cuts out each channel: `taps` if n_taps is not 0, else a design. */
typedef struct {
    /* The width that is flat, in spacings. 0 gives 1, or 0.8 with one sample per spacing. */
    double passband;
    /* The distance from the centre, in spacings, beyond which all is rejected. 0 gives the most
     * that keeps aliases out of the passband: 1.5, or 0.6 with one sample per spacing. */
    double stopband;
    double attenuation_db; /* 10 to 120 */
    double ripple_db;      /* 0.001 to 3: the most that the passband's gain may vary */
    const float *taps;     /* at the band's rate. Tap (n_taps - 1) / 2 counts as their middle. */
    size_t n_taps;
} mclab_prototype;

typedef struct {
    size_t n_channels; /* from 2 */
    size_t oversample; /* a channel's samples per spacing: 1 or 2 */
    mclab_input_kind kind;
    mclab_grid grid;
    const size_t *selected; /* the channels in use, in this order; all if n_selected is 0 */
    size_t n_selected;
    mclab_prototype filter;
} mclab_band_plan;

MCLAB_END_DECLS
#endif
