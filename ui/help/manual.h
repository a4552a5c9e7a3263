#pragma once

#include <QStringList>

#include <vector>

// The pages of docs/, as they are built into the program.
namespace feederplan::ui {

struct ManualPart {
    QString title;
    QString anchor; ///< As in a link: "tables-and-forms".
    QString text;   ///< Plain, up to the next heading.
    int level = 1;
};

struct ManualPage {
    QString file; ///< "results.md"
    QString markdown;
    std::vector<ManualPart> parts; ///< The first is headed by the page's title.
};

/// In reading order.
const std::vector<ManualPage>& manualPages();

/// The anchor that a heading has on the web.
QString anchorOf(const QString& heading);

} // namespace feederplan::ui
