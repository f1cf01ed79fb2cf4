#include <mclab/version.h>

const char *mclab_version(void)
{
    return MCLAB_VERSION;
}
