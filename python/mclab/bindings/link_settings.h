// A point of a scenario, read from its dictionary. The simulator and the predictors share it.
#ifndef MCLAB_BINDINGS_LINK_SETTINGS_H
#define MCLAB_BINDINGS_LINK_SETTINGS_H

#include "bindings.h"

#include <mclab/link.h>

/// Owns what the configuration points to.
class link_settings {
public:
    /// A stream has only the impairments, and none of the link's two ends.
    explicit link_settings(const py::dict &point, bool of_stream = false);
    link_settings(const link_settings &) = delete;
    link_settings &operator=(const link_settings &) = delete;

    const mclab_link_config *config() const { return &d_config; }
    const mclab_settings *named() const { return d_named.get(); }

private:
    void read_ends(const py::dict &point);
    void read_impairments(const py::dict &point);
    void read_named(const py::dict &values);

    std::string d_qam, d_code;
    active_carriers d_active;
    std::vector<gr_complex> d_taps;
    std::optional<mclab_adc> d_adc;
    std::vector<mclab_path> d_paths;
    mclab_amplifier_config d_amplifier{};
    mclab_link_config d_config{};
    handle<mclab_settings> d_named = own(mclab_settings_create, mclab_settings_destroy);
};

py::dict to_dict(const mclab_link_counts &counts);

#endif
