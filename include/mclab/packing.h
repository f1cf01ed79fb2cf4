/* Tells bytes that hold one bit each from bytes that hold more. Mixing the two up loses bits, or
 * invents them, without any other sign. */
#ifndef MCLAB_PACKING_H
#define MCLAB_PACKING_H

#include <mclab/types.h>

MCLAB_BEGIN_DECLS

/* The functions below read this many bytes. Random data then fool them less than once in 1e7. */
enum { MCLAB_PACKING_SAMPLE = 128 };

/* True if the bytes carry data above their lowest bit. Upper bits that are constant, that follow
 * the lowest, or that flag a rare event are no data: the characters 0 and 1 pass, and so do 0 and
 * 255. */
MCLAB_API bool mclab_looks_packed(const uint8_t *bytes);

/* True if the bytes carry data, but only in their lowest two bits. */
MCLAB_API bool mclab_looks_unpacked(const uint8_t *bytes);

MCLAB_END_DECLS
#endif
