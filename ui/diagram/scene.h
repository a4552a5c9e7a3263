#pragma once

#include "ui/diagram/print.h"
#include "ui/diagram/topology.h"
#include "ui/document/moment.h"
#include "ui/theme/theme.h"

namespace feederplan::ui {

struct BusLook {
    QString name;
    QString value;
    QColor colour;
    QColor halo; ///< Invalid for none.
    bool hasLoad = false;
    bool isSource = false;
    bool breaksLimit = false;
};

struct LineLook {
    enum class State { Closed, Open, Unbuilt };

    QString value;
    QColor colour;
    QColor halo;
    State state = State::Closed;
    bool hasSwitch = false;
    bool isTransformer = false;
    bool breaksLimit = false;
};

/// A device's symbol and size, tied to its bus or line.
struct Badge {
    enum class Role { Planned, Pinned, Existing, Fixture, Ban }; ///< A fixture is an infeed or a shunt.

    Role role = Role::Planned;
    Device device;
    QString text;
    int bus = -1;
    int line = -1;
    bool pending = false; ///< Of a later year, or of a plan that is out of date.

    [[nodiscard]] bool isPlanned() const { return role <= Role::Pinned; }
};

struct Legend {
    enum class Sample { Halo, Filled, Hollow, Pending, Dashed, Dotted };

    struct Entry {
        Sample sample;
        QColor colour;
        QString label;
    };

    QString title; ///< Empty where there is no scale.
    QString low;
    QString high;
    bool reversed = false; ///< The scale's strong end is its low one.
    std::vector<Entry> entries;
};

/// What a diagram shows, apart from where.
struct Scene {
    Colours colours = Colours::paper();
    std::vector<BusLook> buses;
    std::vector<LineLook> lines;
    std::vector<Badge> badges;
    Legend legend;
};

/// `overlay`, where given, takes the place of `colouring`. A scale that follows the flow also covers `counterpart`,
/// the same moment at the other stage, so that colours compare between before and after.
Scene buildScene(const Inputs& inputs, const Topology& topology, const Moment& moment, Colouring colouring,
                 const Overlay* overlay, const Colours& colours, const powerflow::Flow* counterpart = nullptr);

/// A line's flow over its rating, by the study's measure. None without a rating or a flow.
std::optional<double> loadingOf(const Inputs& inputs, const Moment& moment, int line);

/// The same for a source, with the transformers that have been added by then.
std::optional<double> sourceLoadingOf(const Moment& moment, int source);

bool breaksVoltageLimit(const Limits& limits, double voltagePu);
bool breaksRating(double loading);

} // namespace feederplan::ui
