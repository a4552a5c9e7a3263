#include "ui/diagram/diagram_panel.h"

#include "core/study/named.h"
#include "ui/diagram/context_menu.h"
#include "ui/diagram/diagram_hooks.h"
#include "ui/diagram/time_bar.h"
#include "ui/theme/banner.h"
#include "ui/theme/icons.h"
#include "ui/theme/widgets.h"

#include <QBoxLayout>
#include <QButtonGroup>
#include <QComboBox>
#include <QCompleter>
#include <QLabel>
#include <QLineEdit>
#include <QMenu>
#include <QStringListModel>
#include <QToolButton>

namespace feederplan::ui {
namespace {

constexpr int builtInColourings = 4;

/// Shortens its placeholder where the row leaves it little room.
class FindField : public QLineEdit {
public:
    using QLineEdit::QLineEdit;

protected:
    void resizeEvent(QResizeEvent* event) override
    {
        QLineEdit::resizeEvent(event);
        constexpr int iconAndMargins = 38;
        const bool fits = fontMetrics().horizontalAdvance(accessibleName()) + iconAndMargins <= width();
        setPlaceholderText(fits ? accessibleName() : DiagramPanel::tr("Find"));
    }
};

} // namespace

DiagramPanel::DiagramPanel(Document& document, DiagramHooks& hooks, QWidget* parent)
    : QWidget(parent), m_document(document), m_hooks(hooks), m_canvas(new DiagramCanvas(document, hooks, this)),
      m_colouring(new QComboBox(this)), m_find(new FindField(this)), m_names(new QStringListModel(this)),
      m_banners(new QVBoxLayout), m_overlayBanner(new Banner(this))
{
    auto* row = new QHBoxLayout;
    row->setContentsMargins(10, 3, 6, 3);
    row->setSpacing(0);
    addColouringBox(*row);
    row->addSpacing(14);
    addStageButtons(*row);
    row->addStretch(1);
    addFindAndZoom(*row);

    auto* column = new QVBoxLayout(this);
    column->setContentsMargins({});
    column->setSpacing(0);
    column->addLayout(row);
    column->addWidget(rule(this));
    column->addLayout(m_banners);
    column->addWidget(m_canvas, 1);
    column->addWidget(rule(this));
    column->addWidget(new TimeBar(document, this));
    setFocusProxy(m_canvas);

    auto* trouble = new Banner(this);
    addBanner(trouble);
    addBanner(m_overlayBanner);
    m_overlayBanner->addButton(tr("Close"), [this] { m_hooks.clearOverlay(); });
    connect(&document, &Document::momentChanged, this,
            [this, trouble] { trouble->setMessage(m_document.moment().trouble, Banner::Tone::Warning); });
    connect(&document, &Document::inputsChanged, this, &DiagramPanel::followInputs);
    connect(&document, &Document::wasReset, &hooks, &DiagramHooks::clearOverlay);
    connect(&hooks, &DiagramHooks::overlayChanged, this, &DiagramPanel::followOverlay);
    connect(&hooks, &DiagramHooks::colouringsChanged, this, &DiagramPanel::listColourings);
    connect(m_canvas, &DiagramCanvas::menuRequested, this, &DiagramPanel::showMenu);
    listColourings();
    followInputs();
}

void DiagramPanel::addColouringBox(QBoxLayout& row)
{
    QLabel* label = plainLabel(tr("Colour by"), this);
    label->setBuddy(m_colouring);
    m_colouring->setObjectName(QStringLiteral("colouring"));
    m_colouring->setSizeAdjustPolicy(QComboBox::AdjustToContents);
    m_colouring->setMaximumWidth(190);
    row.addWidget(label);
    row.addSpacing(6);
    row.addWidget(m_colouring);
    connect(m_colouring, &QComboBox::activated, this, &DiagramPanel::chooseColouring);
}

void DiagramPanel::addStageButtons(QBoxLayout& row)
{
    auto* group = new QButtonGroup(this);
    for (const Stage stage : {Stage::Before, Stage::After}) {
        auto* button = new QToolButton(this);
        button->setText(stage == Stage::Before ? tr("Before") : tr("After"));
        button->setToolTip(stage == Stage::Before ? tr("The feeder as it is")
                                                  : tr("With the planned and pinned devices"));
        button->setObjectName(QLatin1String(stage == Stage::Before ? "before" : "after"));
        button->setCheckable(true);
        button->setAutoRaise(true);
        button->setMinimumWidth(60);
        button->setFixedHeight(m_colouring->sizeHint().height());
        group->addButton(button, static_cast<int>(stage));
        row.addWidget(button);
    }
    const auto follow = [this, group] {
        const bool hasPlan = m_document.result() || !m_document.inputs().pinned.empty();
        for (QAbstractButton* button : group->buttons()) {
            button->setVisible(hasPlan);
        }
        group->button(static_cast<int>(m_document.stage()))->setChecked(true);
    };
    connect(group, &QButtonGroup::idClicked, this, [this](int id) { m_document.setStage(static_cast<Stage>(id)); });
    connect(&m_document, &Document::momentChanged, this, follow);
    follow();
}

void DiagramPanel::addFindAndZoom(QBoxLayout& row)
{
    auto* completer = new QCompleter(m_names, this);
    completer->setCaseSensitivity(Qt::CaseInsensitive);
    m_find->setCompleter(completer);
    m_find->setObjectName(QStringLiteral("find"));
    m_find->setAccessibleName(tr("Find a bus or line"));
    m_find->setToolTip(m_find->accessibleName());
    m_find->addAction(icon("find"), QLineEdit::LeadingPosition);
    m_find->setMaximumWidth(170);
    row.addWidget(m_find, 2);
    row.addSpacing(6);
    connect(m_find, &QLineEdit::returnPressed, this, [this] { find(m_find->text()); });
    connect(completer, qOverload<const QString&>(&QCompleter::activated), this, &DiagramPanel::find);

    const auto addButton = [&](const char* name, const QString& text, const std::function<void()>& clicked) {
        QToolButton* button = iconButton(QLatin1String(name), text, this);
        connect(button, &QToolButton::clicked, this, clicked);
        row.addWidget(button);
    };
    addButton("zoom-out", tr("Zoom out"), [this] { m_canvas->zoomBy(1 / 1.4); });
    addButton("zoom-in", tr("Zoom in"), [this] { m_canvas->zoomBy(1.4); });
    addButton("fit", tr("Fit to the window"), [this] { m_canvas->fit(); });
}

void DiagramPanel::addBanner(Banner* banner)
{
    m_banners->addWidget(banner);
}

void DiagramPanel::startFinding()
{
    m_find->setFocus();
    m_find->selectAll();
}

void DiagramPanel::listColourings()
{
    m_colouring->clear();
    m_colouring->addItems({tr("Nothing"), tr("Voltage"), tr("Loading"), tr("Loss")});
    for (const auto& extra : m_hooks.colourings()) {
        m_colouring->addItem(extra.label);
    }
    m_colouring->setCurrentIndex(static_cast<int>(m_canvas->colouring()));
}

void DiagramPanel::chooseColouring(int index)
{
    if (index < builtInColourings) {
        m_hooks.clearOverlay();
        m_canvas->setColouring(static_cast<Colouring>(index));
        listColourings();
    } else if (index < builtInColourings + count(m_hooks.colourings())) {
        m_chosenExtra = index;
        m_hooks.colourings()[index - builtInColourings].chosen();
    }
}

void DiagramPanel::followOverlay()
{
    listColourings();
    const auto& overlay = m_hooks.overlay();
    m_overlayInputs = overlay ? m_document.sharedInputs() : nullptr;
    m_overlayBanner->setMessage(overlay ? overlay->message : QString());
    if (overlay) {
        int index = m_chosenExtra >= 0 ? m_chosenExtra : m_colouring->findText(overlay->title);
        if (index < 0) {
            index = m_colouring->count();
            m_colouring->addItem(overlay->title);
        }
        m_colouring->setCurrentIndex(index);
    }
    m_chosenExtra = -1;
}

void DiagramPanel::followInputs()
{
    if (m_overlayInputs && !sameProblem(*m_overlayInputs, m_document.inputs())) {
        m_hooks.clearOverlay();
    }
    QStringList names;
    for (const Bus& bus : m_document.inputs().feeder.buses) {
        names.append(bus.name);
    }
    for (const Line& line : m_document.inputs().feeder.lines) {
        names.append(line.name);
    }
    if (names != m_names->stringList()) {
        m_names->setStringList(names);
    }
}

void DiagramPanel::find(const QString& text)
{
    const QStringList names = m_names->stringList();
    const QString wanted = text.trimmed();
    qsizetype position = names.indexOf(wanted);
    for (qsizetype index = 0; position < 0 && !wanted.isEmpty() && index < names.size(); ++index) {
        position = names[index].contains(wanted, Qt::CaseInsensitive) ? index : -1;
    }
    if (position < 0) {
        emit m_document.notice(tr("No bus or line is named \"%1\".").arg(wanted));
        return;
    }
    const QStringList found{names[position]};
    m_document.select(position < count(m_document.inputs().feeder.buses) ? Selection{found, {}} : Selection{{}, found});
    m_canvas->revealSelection(true);
    m_canvas->setFocus();
}

void DiagramPanel::showMenu(const Hit& hit, const QPoint& point)
{
    auto* menu = new QMenu(this);
    menu->setAttribute(Qt::WA_DeleteOnClose);
    fillContextMenu(*menu, *m_canvas, m_hooks, hit, point);
    menu->popup(m_canvas->mapToGlobal(point));
}

} // namespace feederplan::ui
