#ifndef MCLAB_THEORY_FADING_DISTORTION_H
#define MCLAB_THEORY_FADING_DISTORTION_H

#include "base/quadrature.h"
#include "theory/common/link_model.h"

/* The power of the amplifier's distortion on each bin, for Gaussian symbols of unit power on the
 * active ones. A symbol is stationary around its circle, so Rugini's covariance C_NL is diagonal,
 * with these entries. */
bool mclab_distortion_spectrum(const link_model *model, const mclab_amplifier *amplifier,
                               quadrature *workspace, double *power, mclab_error *error);

#endif
