/* The points that a data carrier may hold. */
#ifndef MCLAB_ANALYSIS_ALPHABET_H
#define MCLAB_ANALYSIS_ALPHABET_H

#include <mclab/analyzer.h>
#include <mclab/qam.h>

typedef struct {
    mclab_constellation list; /* empty for a grid */
    float levels_i, levels_q;
    float spacing; /* between the nearest two points */
    float energy;  /* the mean */
} alphabet;

alphabet mclab_alphabet_of_qam(const mclab_qam *qam);

/* It points into the constellation, unless that is a rectangular grid. */
alphabet mclab_alphabet_of_points(mclab_constellation constellation);

mclab_cf32 mclab_alphabet_nearest(const alphabet *self, mclab_cf32 z);

#endif
