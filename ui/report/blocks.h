#pragma once

#include "ui/diagram/print.h"
#include "ui/plots/table.h"

#include <variant>

namespace feederplan::ui {

// What a report is made of. All texts are plain.

struct Heading {
    QString text;
    int level = 1; ///< 1 opens a section, 2 a part of one.
};

struct Paragraph {
    enum class Style { Body, Note, Warning };

    QString text;
    Style style = Style::Body;
};

struct Figures {
    std::vector<Figure> figures;
};

/// The single-line diagram. One that would be crowded gets a page of its own.
struct Diagram {
    QString caption;
    std::shared_ptr<const Inputs> inputs;
    std::shared_ptr<const Result> result; ///< Its plan is drawn. Null gives the flow at nominal load.
    int period = 0;
    Colouring colouring = Colouring::Voltage;
    std::optional<Overlay> overlay;
};

/// Side by side.
struct ChartPair {
    Chart left;
    Chart right;
};

/// Tables and charts carry their titles as captions.
using Block = std::variant<Heading, Paragraph, Figures, Table, Chart, ChartPair, Diagram>;
using Blocks = std::vector<Block>;

} // namespace feederplan::ui
