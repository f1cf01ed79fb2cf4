/* The run-time choice of instruction set. An object keeps the path it was made with. */
#ifndef MCLAB_SIMD_H
#define MCLAB_SIMD_H

#include <mclab/types.h>

MCLAB_BEGIN_DECLS

typedef enum {
    MCLAB_SIMD_GENERIC,  /* plain C, the reference */
    MCLAB_SIMD_VOLK,     /* VOLK where a kernel has such a path, otherwise baseline */
    MCLAB_SIMD_BASELINE, /* 128-bit vectors: SSE2 or NEON */
    MCLAB_SIMD_AVX2,
    MCLAB_SIMD_AVX512,
    MCLAB_SIMD_COUNT
} mclab_simd;

/* The name that MCLAB_SIMD takes for a path, such as "avx2". */
MCLAB_API const char *mclab_simd_name(mclab_simd path);

/* True if this processor can run the path. */
MCLAB_API bool mclab_simd_supported(mclab_simd path);

/* The path that new objects get: the forced one, else the one that the environment variable
 * MCLAB_SIMD names, else the fastest. A bad MCLAB_SIMD makes every _create() fail. */
MCLAB_API mclab_simd mclab_simd_current(void);

/* Gives later objects the path of this name. Refuses one that is unknown or not supported. */
MCLAB_API bool mclab_simd_force(const char *name, mclab_error *error);

/* Makes the calling thread take denormal numbers as zero; many processors are very slow on them.
 * The blocks do this for their own threads. */
MCLAB_API void mclab_simd_flush_denormals(void);

MCLAB_END_DECLS
#endif
