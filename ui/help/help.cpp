#include "ui/help/help.h"

#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/help/manual.h"
#include "ui/help/page_browser.h"
#include "ui/theme/widgets.h"

#include <QApplication>
#include <QBoxLayout>
#include <QDesktopServices>
#include <QKeyEvent>
#include <QLabel>
#include <QLineEdit>
#include <QScreen>
#include <QScrollBar>
#include <QShortcut>
#include <QSplitter>
#include <QToolButton>
#include <QTreeWidget>

#include <algorithm>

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
        connect(m_search, &QLineEdit::returnPressed, this, [this] { showNextMatch(); });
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
        const auto hasWords = [&](const QString& text) {
            return std::ranges::all_of(words,
                                       [&](const QString& word) { return text.contains(word, Qt::CaseInsensitive); });
        };
        const auto entry = [](auto* parent, const QString& title, const QString& address) {
            auto* item = new QTreeWidgetItem(parent, {title});
            item->setData(0, Qt::UserRole, address);
            item->setSizeHint(0, {0, QFontMetrics(QApplication::font()).height() + 7});
            return item;
        };
        m_quiet = true;
        m_matches.clear();
        m_contents->clear();
        for (const ManualPage& page : manualPages()) {
            QTreeWidgetItem* top = nullptr;
            for (const ManualPart& part : page.parts) {
                if (!hasWords(part.title + u' ' + part.text) || (words.isEmpty() && part.level > 2)) {
                    continue;
                }
                top = top != nullptr ? top : entry(m_contents, page.parts.front().title, page.file);
                m_matches.push_back(
                    &part == &page.parts.front() ? top : entry(top, part.title, page.file + u'#' + part.anchor));
                top->setExpanded(!words.isEmpty());
            }
        }
        std::ranges::stable_partition(m_matches, [&](const QTreeWidgetItem* item) { return hasWords(item->text(0)); });
        m_quiet = false;
        m_nothing->setVisible(m_matches.empty());
        m_browser->markWords(words);
        if (words.isEmpty() && m_position >= 0) {
            markInContents(m_history[m_position].address);
        }
    }

    void showNextMatch()
    {
        if (!m_matches.empty() && !m_search->text().trimmed().isEmpty()) {
            m_contents->setCurrentItem(m_matches.front());
            std::ranges::rotate(m_matches, m_matches.begin() + 1);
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
    std::vector<QTreeWidgetItem*> m_matches; ///< In the order that Enter visits them: those whose title matches first.
    QToolButton* m_back = iconButton(QStringLiteral("back"), Text::tr("Back"), this);
    QToolButton* m_forward = iconButton(QStringLiteral("forward"), Text::tr("Forward"), this);
    QLineEdit* m_search = new QLineEdit(this);
    QLabel* m_nothing = hintLabel(Text::tr("No part of the manual has all of these words."), this);
    QTreeWidget* m_contents = new QTreeWidget(this);
    PageBrowser* m_browser = new PageBrowser(this);
};

/// It takes the key before any menu does, and also in a modal dialog, which the window's shortcuts do not reach.
class HelpKey : public QObject {
public:
    using QObject::QObject;

    bool eventFilter(QObject* watched, QEvent* event) override
    {
        if ((event->type() != QEvent::ShortcutOverride && event->type() != QEvent::KeyPress) ||
            static_cast<QKeyEvent*>(event)->key() != Qt::Key_F1) {
            return false;
        }
        auto* widget = qobject_cast<QWidget*>(watched);
        while (widget != nullptr && !widget->property("helpPage").isValid()) {
            widget = widget->isWindow() ? nullptr : widget->parentWidget();
        }
        if (widget != nullptr && event->type() == QEvent::KeyPress) {
            showHelp(widget, widget->property("helpPage").toString());
        }
        event->setAccepted(widget != nullptr || event->isAccepted());
        return widget != nullptr;
    }
};

} // namespace

void showHelp(QWidget* parent, const QString& page)
{
    // A modal dialog would block the viewer of the window behind it.
    QWidget* owner = parent->window();
    HelpViewer* viewer = nullptr;
    for (QObject* child : owner->children()) {
        auto* found = dynamic_cast<HelpViewer*>(child);
        viewer = found != nullptr && found->isVisible() ? found : viewer;
    }
    viewer = viewer != nullptr ? viewer : new HelpViewer(owner);
    viewer->setWindowState(viewer->windowState() & ~Qt::WindowMinimized);
    viewer->show();
    viewer->open(page);
    viewer->raise();
    viewer->activateWindow();
}

void followHelpKey(QWidget& window)
{
    qApp->installEventFilter(new HelpKey(&window));
}

} // namespace feederplan::ui
