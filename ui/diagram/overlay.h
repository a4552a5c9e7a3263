#pragma once

#include <QHash>
#include <QString>

#include <vector>

namespace feederplan::ui {

/// What an analysis lays over the diagram, in place of the flow's colours. Keys are names, and texts are plain.
struct Overlay {
    enum class Tone { Good, Warning, Bad, Accent };

    /// Elements picked out in one colour, with an entry in the legend.
    struct Mark {
        QString label; ///< "Loses supply"
        Tone tone = Tone::Accent;
        QStringList buses;
        QStringList lines;
    };

    QString title; ///< Heads the legend: "Hosting capacity".
    QString unit;
    QString message; ///< A sentence or two, shown above the diagram.
    /// Shown as labels and on a colour scale. Lines without a value take that of their far bus.
    QHash<QString, double> busValues;
    QHash<QString, double> lineValues;
    QHash<QString, QString> busNotes; ///< A further line for the tooltip, such as the limit that sets the value.
    QHash<QString, QString> lineNotes;
    QHash<QString, bool> lineClosed; ///< Lines to draw closed or open, whatever their state.
    std::vector<Mark> marks;
};

} // namespace feederplan::ui
