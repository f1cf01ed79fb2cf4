/* The table of frame kinds. A new kind is a file in this folder and a line here. */
#include "base/object.h"
#include "burst/plan.h"

#include <stdio.h>
#include <string.h>

extern const frame_kind mclab_lab_frame, mclab_wifi_frame, mclab_wifi_n_frame;

/* In the order of mclab_frame_kind. */
static const frame_kind *const kinds[] = {&mclab_lab_frame, &mclab_wifi_frame, &mclab_wifi_n_frame};

enum { N_KINDS = sizeof kinds / sizeof(const frame_kind *) };

const frame_kind *mclab_frame_kind_find(mclab_frame_kind kind, mclab_error *error)
{
    return mclab_check_range("the kind of frame", kind, 0, N_KINDS - 1, error) ? kinds[kind] : NULL;
}

const mclab_frame_traits *mclab_frame_kind_traits(mclab_frame_kind kind, mclab_error *error)
{
    const frame_kind *found = mclab_frame_kind_find(kind, error);
    return found ? &found->traits : NULL;
}

const mclab_frame_traits *mclab_frame_kind_named(const char *name, mclab_error *error)
{
    char listed[128] = "";
    for (size_t i = 0; i < N_KINDS; i++) {
        if (strcmp(name, kinds[i]->traits.name) == 0)
            return &kinds[i]->traits;
        const size_t used = strlen(listed);
        (void)snprintf(listed + used, sizeof listed - used, "%s%s",
                       i == 0 ? "" : (i + 1 == N_KINDS ? " or " : ", "), kinds[i]->traits.name);
    }
    mclab_set_error(error, "frame must be %s, not '%.40s'", listed, name);
    return NULL;
}
