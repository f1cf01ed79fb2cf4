/* The decoder's steps one by one, for a caller whose soft values come interleaved. Placing them
 * straight in the trellis's order saves two passes over the codeword. */
#ifndef MCLAB_CODING_SCATTERED_H
#define MCLAB_CODING_SCATTERED_H

#include <mclab/code.h>

/* Where coded bit k belongs among the two outputs of each step. */
size_t mclab_code_place(const mclab_code *self, size_t k);

/* The quantizer's scale for soft values like these. */
float mclab_viterbi_scale(const mclab_viterbi *self, const float *soft, size_t n);

/* Takes the n soft values of n_steps steps from `first` on; n is even. Value i goes to places[i],
 * counted from that step. The steps must end within the decoder's max_bits. */
void mclab_viterbi_scatter(mclab_viterbi *self, const float *soft, const uint16_t *places, size_t n,
                           float scale, size_t first, size_t n_steps);

/* Decodes what was taken. */
void mclab_viterbi_run(mclab_viterbi *self, size_t n_bits, uint8_t *bits);

#endif
