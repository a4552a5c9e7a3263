#include "ui/help/manual.h"

#include <QDir>
#include <QTextBlock>
#include <QTextDocument>

#include <algorithm>

namespace feederplan::ui {
namespace {

ManualPage readPage(const QDir& folder, const QString& name)
{
    QFile file(folder.filePath(name));
    ManualPage page{name, file.open(QIODevice::ReadOnly) ? QString::fromUtf8(file.readAll()) : QString()};
    QTextDocument document;
    document.setMarkdown(page.markdown);
    for (QTextBlock block = document.begin(); block.isValid(); block = block.next()) {
        if (const int level = block.blockFormat().headingLevel(); level > 0) {
            page.parts.push_back({block.text(), anchorOf(block.text()), {}, level});
        } else if (!page.parts.empty()) {
            page.parts.back().text += block.text() + u'\n';
        }
    }
    if (page.parts.empty()) {
        page.parts.push_back({name, {}, document.toPlainText()});
    }
    return page;
}

std::vector<ManualPage> readPages()
{
    // A page that is not named here goes between what users need and what maintainers do.
    const QStringList order =
        QStringLiteral("first-study drawing importing results scenarios analyses sweeps lessons lesson model "
                       "study-file study-fields command-line * papers performance architecture")
            .split(u' ');
    const QDir folder(QStringLiteral(":/docs"));
    QStringList names = folder.entryList({QStringLiteral("*.md")}, QDir::Files, QDir::Name);
    std::ranges::stable_sort(names, {}, [&](const QString& name) {
        const QString key = name.startsWith(u"lesson-") ? QStringLiteral("lesson") : name.chopped(3);
        return order.indexOf(order.contains(key) ? key : QStringLiteral("*"));
    });
    std::vector<ManualPage> pages;
    for (const QString& name : names) {
        pages.push_back(readPage(folder, name));
    }
    return pages;
}

} // namespace

const std::vector<ManualPage>& manualPages()
{
    static const std::vector<ManualPage> pages = readPages();
    return pages;
}

QString anchorOf(const QString& heading)
{
    QString anchor;
    for (const QChar letter : heading.trimmed().toLower()) {
        if (letter.isLetterOrNumber() || letter == u'_' || letter == u'-' || letter == u' ') {
            anchor += letter == u' ' ? QChar(u'-') : letter;
        }
    }
    return anchor;
}

} // namespace feederplan::ui
