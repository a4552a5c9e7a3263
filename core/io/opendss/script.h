#pragma once

#include "core/io/feeder_readers.h"

#include <QPointF>

namespace feederplan::io::opendss {

struct Place {
    QString file;
    int line = 0;

    [[nodiscard]] InputError error(const QString& cause) const;
};

/// Each reading throws `InputError` with the place.
struct Property {
    QString name; ///< In full, and in lower case.
    QString text;
    Place place;
    QString folder; ///< In which the files that it names are looked for.

    [[nodiscard]] double number() const;
    [[nodiscard]] int whole(int least, int most) const;
    [[nodiscard]] std::vector<double> numbers() const;
    [[nodiscard]] bool yes() const;
    /// Of a unit of length; 0 for "none".
    [[nodiscard]] double metres() const;
};

/// An element or a library entry. Its properties stay in the order given, since later ones act on earlier ones.
struct Object {
    QString kind; ///< In lower case: "line".
    QString name;
    Place place;
    std::vector<Property> properties;
    bool enabled = true;
    int openTerminals = 0; ///< A bit for each.

    /// The last one given, or null.
    [[nodiscard]] const Property* find(const char* property) const;
    [[nodiscard]] const Property& need(const char* property) const;
    [[nodiscard]] double number(const char* property, double otherwise) const;
    [[nodiscard]] int phases() const;
    [[nodiscard]] bool closed() const { return enabled && openTerminals == 0; }
};

/// What a script has defined by its end.
struct Circuit {
    QString title; ///< The name that "New Circuit" gives.
    std::vector<Object> objects;
    QHash<QString, int> positions;       ///< By "kind.name" in lower case.
    QHash<QString, QPointF> coordinates; ///< By bus name in lower case.
    std::vector<double> voltageBases;
    double frequencyHz = 60;
    double loadMultiplier = 1;
    double generationMultiplier = 1;
    bool controlsAct = true;
    Remarks leftOut;

    /// Throws `InputError` at `place` where there is none.
    [[nodiscard]] const Object& named(const QString& kind, const QString& name, const Place& place) const;
};

/// Follows the commands that define a circuit, and the files that they redirect to. Nothing is solved, written or
/// started. A `path` that is no file, as for the clipboard, allows no redirects.
Circuit runScript(const QString& text, const QString& path);

} // namespace feederplan::io::opendss
