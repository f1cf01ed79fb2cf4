/* Which release of libmclab this is. */
#ifndef MCLAB_VERSION_H
#define MCLAB_VERSION_H

#include <mclab/types.h>

/* The release of these headers. */
#define MCLAB_VERSION "0.2.0"
#define MCLAB_VERSION_MAJOR 0
#define MCLAB_VERSION_MINOR 2
#define MCLAB_VERSION_PATCH 0

MCLAB_BEGIN_DECLS

/* The release of the library that is running, such as "0.2.0". It may be later than the headers'.
 */
MCLAB_API const char *mclab_version(void);

MCLAB_END_DECLS
#endif
