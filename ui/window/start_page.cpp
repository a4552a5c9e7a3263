#include "ui/window/start_page.h"

#include "core/study/named.h"
#include "ui/diagram/geometry.h"
#include "ui/help/help.h"
#include "ui/theme/format.h"
#include "ui/theme/icons.h"
#include "ui/theme/widgets.h"
#include "ui/window/samples.h"
#include "ui/window/side_list.h"
#include "ui/window/study_files.h"

#include <QBoxLayout>
#include <QDir>
#include <QLabel>

namespace feederplan::ui {
namespace {

QListWidgetItem* addEntry(SideList* list, const QString& iconName, const QString& title, const QString& detail,
                          const QString& key)
{
    auto* entry = new QListWidgetItem(icon(iconName), title, list);
    entry->setData(SideList::DetailRole, detail);
    entry->setData(SideList::KeyRole, key);
    return entry;
}

QList<QLineF> sketchOf(const Feeder& feeder)
{
    const Geometry shape(feeder);
    QList<QLineF> lines;
    for (int line = 0; line < count(shape.routes); ++line) {
        for (int end = 1; shape.topology.fedBus(line) >= 0 && end < shape.routes[line].size(); ++end) {
            lines.emplace_back(shape.routes[line][end - 1], shape.routes[line][end]);
        }
    }
    for (int bus = 0; count(shape.places) < 50 && bus < count(shape.places); ++bus) {
        lines.append(shape.barLine(bus));
    }
    return lines;
}

void addSection(QBoxLayout& column, SideList* list)
{
    QLabel* label = headingLabel(list->accessibleName(), list->parentWidget(), 1.15);
    label->setContentsMargins(8, 16, 0, 4);
    column.addWidget(label);
    column.addWidget(list, 100);
}

} // namespace

StartPage::StartPage(StudyFiles& files, QWidget* parent)
    : QWidget(parent), m_files(files), m_starts(createList("starts", tr("Start"), 1)),
      m_recent(createList("recent", tr("Recent"), 1)), m_samples(createList("samples", tr("Samples"), 2)),
      m_noRecent(hintLabel(tr("Studies that you save or open are listed here."), this))
{
    setObjectName(QStringLiteral("startPage"));
    setBackgroundRole(QPalette::Base);
    setAutoFillBackground(true);
    setFocusProxy(m_starts);
    m_noRecent->setContentsMargins(8, 4, 0, 0);

    auto* left = new QVBoxLayout;
    addSection(*left, m_starts);
    addSection(*left, m_recent);
    left->addWidget(m_noRecent);
    left->addStretch(1);
    auto* right = new QVBoxLayout;
    addSection(*right, m_samples);
    right->addStretch(1);
    auto* columns = new QHBoxLayout;
    columns->addLayout(left, 7);
    columns->addSpacing(40);
    columns->addLayout(right, 13);

    auto* sheet = new QWidget(this);
    sheet->setMaximumWidth(fontMetrics().horizontalAdvance(u'x') * 170);
    auto* column = new QVBoxLayout(sheet);
    column->setContentsMargins(24, 24, 24, 16);
    column->addLayout(createHeading());
    column->addLayout(columns, 1);
    auto* frame = new QHBoxLayout(this);
    frame->addStretch(1);
    frame->addWidget(sheet, 100);
    frame->addStretch(1);

    listStarts();
    listRecentFiles();
    connect(&files, &StudyFiles::recentFilesChanged, this, &StartPage::listRecentFiles);
}

QLayout* StartPage::createHeading()
{
    auto* logo = new QLabel(this);
    logo->setPixmap(applicationIcon().pixmap(QSize(56, 56), std::max(devicePixelRatioF(), 2.0)));
    auto* words = new QVBoxLayout;
    words->setSpacing(0);
    words->addWidget(headingLabel(QStringLiteral("FeederPlan"), this, 2.1));
    words->addWidget(hintLabel(
        tr("Plan PV, storage, capacitors and lines on a distribution feeder, checked by an exact AC power flow."),
        this));
    auto* row = new QHBoxLayout;
    row->setContentsMargins(8, 0, 0, 0);
    row->setSpacing(14);
    row->addWidget(logo);
    row->addLayout(words, 1);
    return row;
}

SideList* StartPage::createList(const char* name, const QString& title, int detailLines)
{
    auto* list = new SideList(this, detailLines);
    list->setObjectName(QLatin1String(name));
    list->setAccessibleName(title);
    list->setSelectionMode(QAbstractItemView::NoSelection);
    list->viewport()->setCursor(Qt::PointingHandCursor);
    // Queued, since opening a study refills the list that is being clicked.
    connect(
        list, &SideList::chosen, this,
        [this](const QString& key) {
            if (m_files.isOpen()) {
                return;
            }
            if (key == QLatin1String("new")) {
                m_files.startNew();
            } else if (key == QLatin1String("import")) {
                m_files.import();
            } else if (key == QLatin1String("open")) {
                m_files.askAndOpen();
            } else if (key == QLatin1String("help")) {
                showHelp(this, QStringLiteral("first-study.md"));
            } else {
                m_files.open(key);
            }
        },
        Qt::QueuedConnection);
    return list;
}

void StartPage::listStarts()
{
    addEntry(m_starts, "new", tr("Draw a feeder"), tr("An empty canvas, with a catalog and profiles ready"), "new");
    addEntry(m_starts, "import", tr("Import a feeder…"), tr("Spreadsheet, CSV, MATPOWER, pandapower or OpenDSS"),
             "import");
    addEntry(m_starts, "open", tr("Open a study…"), tr("Or drop any of these files on the window"), "open");
    addEntry(m_starts, "book", tr("Read the first steps"), tr("From a sample to a report in five minutes"), "help");
}

void StartPage::listRecentFiles()
{
    m_recent->clear();
    for (const QString& path : StudyFiles::recentFiles()) {
        const QFileInfo file(path);
        QListWidgetItem* entry =
            addEntry(m_recent, "file", file.completeBaseName(), QDir::toNativeSeparators(file.path()), path);
        entry->setData(SideList::NoteRole, locale().toString(file.lastModified().date(), QLocale::ShortFormat));
        entry->setToolTip(plainToolTip(QDir::toNativeSeparators(path)));
    }
    m_recent->setVisible(m_recent->count() > 0);
    m_noRecent->setVisible(m_recent->count() == 0);
}

void StartPage::listSamples()
{
    for (const Sample& sample : samples()) {
        QListWidgetItem* entry = addEntry(m_samples, "diagram", sample.title, sample.description, sample.path);
        entry->setData(SideList::SketchRole, QVariant::fromValue(sketchOf(sample.feeder)));
        entry->setToolTip(plainToolTip(sample.description));
    }
}

void StartPage::showEvent(QShowEvent* /*event*/)
{
    if (m_samples->count() == 0) {
        listSamples();
    }
}

} // namespace feederplan::ui
