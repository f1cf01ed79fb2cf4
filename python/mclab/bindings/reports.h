// Binding a block that has report_message().
#ifndef MCLAB_BINDINGS_REPORTS_H
#define MCLAB_BINDINGS_REPORTS_H

#include "bindings.h"

/// Gives a bound block the method report().
template <class Bound>
Bound with_report(Bound bound)
{
    bound.def(
        "report", [](typename Bound::type &self) { return to_python(self.report_message()); },
        "The dictionary that the port `report` sent last.");
    return bound;
}

#endif
