#pragma once

#include <QStringList>

#include <functional>
#include <vector>

namespace feederplan::ui {

class Document;
class EditorPage;

struct PageEntry {
    QString key; ///< Also the name of its icon.
    QString title;
    QStringList paths; ///< The sections that it edits.
    std::function<EditorPage*()> create;
};

/// The editors, in the order of the sidebar. A section that none of them names gets a page of its own.
std::vector<PageEntry> editorPages(Document& document);

} // namespace feederplan::ui
