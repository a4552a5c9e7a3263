#include "ui/plots/table.h"

#include "ui/theme/format.h"

namespace feederplan::ui {

QString spreadsheetText(const QString& text)
{
    const bool formula = !text.isEmpty() && QStringLiteral("=+-@\t\r").contains(text.front()) && !parseNumber(text);
    return formula ? u'\'' + text : text;
}

} // namespace feederplan::ui
