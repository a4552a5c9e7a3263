#pragma once

#include <QString>

#include <vector>

namespace feederplan::io {

/// A heading in lower case, without blanks or punctuation, and with units spelled one way: "R (Ω/km)" is "rohmperkm".
QString plainHeading(const QString& heading);

/// What a column of a feeder table can hold. Numbers start at `Resistance`.
enum class Role {
    None,
    From,
    To,
    Bus,
    Name,
    Closed,
    Open,
    Switch,
    Type,
    Conductor,
    Resistance,
    Reactance,
    Susceptance,
    Length,
    Rating,
    Tap,
    Failures,
    Repair,
    Load,
    ReactiveLoad,
    ApparentLoad,
    PowerFactor,
    Generation,
    ReactiveGeneration,
    Shunt,
    Voltage,
    SourceVoltage,
    Customers,
    East,
    North
};

/// What a unit is multiplied by, besides its factor.
enum class Basis { Absolute, PerUnit, PerKm, Current };

struct Unit {
    QString key; ///< "ohm_per_km"
    QString label;
    double factor = 1; ///< To ohms, kW, kV, km or µS.
    Basis basis = Basis::Absolute;
};

struct RoleInfo {
    Role role = Role::None;
    QString key; ///< "r"
    QString label;
    QString spellings; ///< A regular expression for the plain heading without its unit.
    std::vector<Unit> units;
};

/// In the order of `Role`.
const std::vector<RoleInfo>& roles();
const RoleInfo& infoOf(Role role);

struct Meaning {
    Role role = Role::None;
    const Unit* unit = nullptr; ///< Null where the heading gives none.

    /// A heading that means this: "r_ohm_per_km". Empty for `Role::None`.
    [[nodiscard]] QString key() const;
};

Meaning meaningOf(const QString& heading);

} // namespace feederplan::io
