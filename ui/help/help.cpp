#include "ui/help/help.h"

#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/help/manual.h"
#include "ui/help/page_browser.h"
#include "ui/theme/widgets.h"

#include <QApplication>
#include <QBoxLayout>
#include <QDesktopServices>
#include <QLabel>
#include <QLineEdit>
#include <QScreen>
#include <QScrollBar>
#include <QShortcut>
#include <QSplitter>
#include <QToolButton>
#include <QTreeWidget>

namespace feederplan::ui {
namespace {

class HelpViewer : public QWidget {
public:
    explicit HelpViewer(QWidget* parent) : QWidget(parent, Qt::Window)
    {
        setObjectName(QStringLiteral("helpViewer"));
        setWindowTitle(Text::tr("FeederPlan manual"));
        setAttribute(Qt::WA_DeleteOnClose);
        m_browser->setObjectName(QStringLiteral("helpPage"));
        m_browser->setBackgroundRole(QPalette::Base);
        m_browser->setAutoFillBackground(true);
        auto* splitter = new QSplitter(this);
        splitter->addWidget(createSide());
        splitter->addWidget(m_browser);
        splitter->setStretchFactor(1, 1);
        splitter->setSizes({270, 800});
        auto* layout = new QVBoxLayout(this);
        layout->setContentsMargins({});
        layout->addWidget(splitter);
        resize(QSize(1100, 820).boundedTo(screen()->availableSize() * 0.88));

        connect(m_browser, &QTextBrowser::anchorClicked, this, [this](const QUrl& url) { follow(url); });
        connect(new QShortcut(QKeySequence::Find, this), &QShortcut::activated, this, [this] {
            m_search->setFocus();
            m_search->selectAll();
        });
        connect(new QShortcut(QKeySequence::Cancel, this), &QShortcut::activated, this,
                [this] { m_search->text().isEmpty() ? void(close()) : m_search->clear(); });
        listContents();
        m_browser->setFocus();
    }

    void open(const QString& address)
    {
        if (m_position >= 0) {
            m_history[m_position].scroll = m_browser->verticalScrollBar()->value();
        }
        m_history.resize(m_position + 1);
        m_history.push_back({address});
        travel(1);
    }

private:
    struct Visit {
        QString address;
        std::optional<int> scroll;
    };

    QWidget* createSide()
    {
        m_back->setShortcut(QKeySequence::Back);
        m_forward->setShortcut(QKeySequence::Forward);
        m_back->setObjectName(QStringLiteral("helpBack"));
        connect(m_back, &QToolButton::clicked, this, [this] { travel(-1); });
        connect(m_forward, &QToolButton::clicked, this, [this] { travel(1); });
        m_search->setObjectName(QStringLiteral("helpSearch"));
        m_search->setPlaceholderText(Text::tr("Search the manual"));
        m_search->setClearButtonEnabled(true);
        connect(m_search, &QLineEdit::textChanged, this, [this] { listContents(); });
        connect(m_search, &QLineEdit::returnPressed, this, [this] {
            if (const QTreeWidgetItem* first = m_contents->topLevelItem(0)) {
                m_contents->setCurrentItem(first->childCount() > 0 ? first->child(0) : m_contents->topLevelItem(0));
                m_contents->setFocus();
            }
        });
        m_contents->setObjectName(QStringLiteral("helpContents"));
        m_contents->setAccessibleName(Text::tr("Contents"));
        m_contents->setHeaderHidden(true);
        m_contents->setFrameShape(QFrame::NoFrame);
        m_contents->setIndentation(14);
        connect(m_contents, &QTreeWidget::currentItemChanged, this, [this](const QTreeWidgetItem* item) {
            if (item != nullptr && !m_quiet) {
                open(item->data(0, Qt::UserRole).toString());
            }
        });
        auto* side = new QWidget(this);
        auto* row = new QHBoxLayout;
        row->setSpacing(2);
        row->addWidget(m_back);
        row->addWidget(m_forward);
        row->addWidget(m_search, 1);
        auto* column = new QVBoxLayout(side);
        column->setContentsMargins(6, 6, 2, 6);
        column->addLayout(row);
        column->addWidget(m_nothing);
        column->addWidget(m_contents, 1);
        return side;
    }

    /// Every page and its main parts or, during a search, the parts that hold all its words.
    void listContents()
    {
        const QStringList words = m_search->text().split(u' ', Qt::SkipEmptyParts);
        m_quiet = true;
        m_contents->clear();
        for (const ManualPage& page : manualPages()) {
            QTreeWidgetItem* top = nullptr;
            const auto entry = [](auto* parent, const QString& title, const QString& address) {
                auto* item = new QTreeWidgetItem(parent, {title});
                item->setData(0, Qt::UserRole, address);
                item->setSizeHint(0, {0, QFontMetrics(QApplication::font()).height() + 7});
                return item;
            };
            for (const ManualPart& part : page.parts) {
                const bool found = std::ranges::all_of(words, [&](const QString& word) {
                    return part.title.contains(word, Qt::CaseInsensitive) ||
                           part.text.contains(word, Qt::CaseInsensitive);
                });
                if (!found || (words.isEmpty() && part.level > 2)) {
                    continue;
                }
                top = top != nullptr ? top : entry(m_contents, page.parts.front().title, page.file);
                if (&part != &page.parts.front()) {
                    entry(top, part.title, page.file + u'#' + part.anchor);
                }
                top->setExpanded(!words.isEmpty());
            }
        }
        m_quiet = false;
        m_nothing->setVisible(m_contents->topLevelItemCount() == 0);
        m_browser->markWords(words);
        if (words.isEmpty() && m_position >= 0) {
            markInContents(m_history[m_position].address);
        }
    }

    void markInContents(const QString& address)
    {
        m_quiet = true;
        for (QTreeWidgetItemIterator item(m_contents); *item != nullptr; ++item) {
            const QString own = (*item)->data(0, Qt::UserRole).toString();
            if (own == address || own == address.section(u'#', 0, 0)) {
                (*item)->setExpanded(true);
                m_contents->setCurrentItem(*item);
            }
        }
        m_quiet = false;
    }

    void travel(int by)
    {
        const std::vector<ManualPage>& pages = manualPages();
        m_position += by;
        m_back->setEnabled(m_position > 0);
        m_forward->setEnabled(m_position + 1 < count(m_history));
        if (pages.empty()) {
            return;
        }
        Visit& visit = m_history[m_position];
        auto page = std::ranges::find(pages, visit.address.section(u'#', 0, 0), &ManualPage::file);
        if (page == pages.end()) {
            page = pages.begin();
            visit.address = page->file;
        }
        m_browser->showPage(*page, visit.address.section(u'#', 1));
        if (visit.scroll) {
            m_browser->verticalScrollBar()->setValue(*visit.scroll);
        }
        markInContents(visit.address);
    }

    void follow(const QUrl& url)
    {
        const QString file = url.path().isEmpty() ? m_history[m_position].address.section(u'#', 0, 0) : url.path();
        if (url.scheme().startsWith(QLatin1String("http"))) {
            QDesktopServices::openUrl(url);
        } else if (std::ranges::count(manualPages(), file, &ManualPage::file) > 0) {
            open(url.hasFragment() ? file + u'#' + url.fragment() : file);
        }
    }

    std::vector<Visit> m_history;
    int m_position = -1;
    bool m_quiet = false;
    QToolButton* m_back = iconButton(QStringLiteral("back"), Text::tr("Back"), this);
    QToolButton* m_forward = iconButton(QStringLiteral("forward"), Text::tr("Forward"), this);
    QLineEdit* m_search = new QLineEdit(this);
    QLabel* m_nothing = hintLabel(Text::tr("No part of the manual has all of these words."), this);
    QTreeWidget* m_contents = new QTreeWidget(this);
    PageBrowser* m_browser = new PageBrowser(this);
};

} // namespace

void showHelp(QWidget* parent, const QString& page)
{
    HelpViewer* viewer = nullptr;
    for (QWidget* window : QApplication::topLevelWidgets()) {
        viewer = viewer != nullptr || !window->isVisible() ? viewer : dynamic_cast<HelpViewer*>(window);
    }
    viewer = viewer != nullptr ? viewer : new HelpViewer(parent != nullptr ? parent->window() : nullptr);
    viewer->setWindowState(viewer->windowState() & ~Qt::WindowMinimized);
    viewer->show();
    viewer->open(page);
    viewer->raise();
    viewer->activateWindow();
}

} // namespace feederplan::ui
