#include "ui/editors/inspector.h"

#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/document/document.h"
#include "ui/editors/section_form.h"
#include "ui/editors/site_devices.h"
#include "ui/findings/untouched_defaults.h"
#include "ui/theme/format.h"
#include "ui/theme/widgets.h"

#include <QBoxLayout>
#include <QEvent>
#include <QLabel>

namespace feederplan::ui {
namespace {

template <class Row>
std::vector<int> rowsWhere(const std::vector<Row>& rows, QString Row::*member, const QStringList& names)
{
    const QSet<QString> wanted(names.begin(), names.end());
    std::vector<int> found;
    for (int row = 0; !wanted.isEmpty() && row < count(rows); ++row) {
        if (wanted.contains(rows[row].*member)) {
            found.push_back(row);
        }
    }
    return found;
}

} // namespace

Inspector::Inspector(Document& document, QWidget* parent)
    : QWidget(parent), m_document(document), m_title(headingLabel({}, this, 1.25)), m_subtitle(hintLabel({}, this)),
      m_readings(new QVBoxLayout), m_hint(hintLabel({}, this)), m_defaults(new QLabel(this)),
      m_bus(new SectionForm(document, section("feeder.buses"), {}, this)),
      m_line(new SectionForm(document, section("feeder.lines"), {}, this)), m_devices(new SiteDevices(document, this))
{
    auto* content = new QWidget(this);
    m_source = createPart("feeder.sources", tr("Source"), content);
    m_infeed = createPart("feeder.infeeds", tr("Fixed generation"), content);
    m_title->setObjectName(QStringLiteral("inspectorTitle"));
    m_title->setWordWrap(true);
    m_title->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    m_hint->setMinimumWidth(1);
    m_defaults->setObjectName(QStringLiteral("defaults"));
    m_defaults->setTextFormat(Qt::RichText);
    m_defaults->setTextInteractionFlags(Qt::LinksAccessibleByMouse | Qt::LinksAccessibleByKeyboard);
    m_defaults->setWordWrap(true);
    m_defaults->setMinimumWidth(1);
    m_readings->setSpacing(3);

    auto* column = new QVBoxLayout(content);
    column->setContentsMargins(12, 10, 12, 10);
    column->setSpacing(6);
    column->addWidget(m_title);
    column->addWidget(m_subtitle);
    column->addLayout(m_readings);
    column->addWidget(rule(content));
    for (QWidget* widget : std::initializer_list<QWidget*>{m_defaults, m_hint, m_bus, m_line, m_source.frame,
                                                           m_infeed.frame, m_devices}) {
        column->addWidget(widget);
    }
    column->addStretch(1);
    auto* frame = new QVBoxLayout(this);
    frame->setContentsMargins({});
    frame->addWidget(scrolling(content, this));
    setMinimumWidth(fontMetrics().horizontalAdvance(u'x') * 34);

    connect(m_defaults, &QLabel::linkActivated, this,
            [&document](const QString& path) { emit document.editorRequested(path, -1, {}); });
    connect(&document, &Document::momentChanged, this, &Inspector::refresh);
    connect(&document, &Document::studyChanged, this, &Inspector::refresh);
    connect(&document, &Document::selectionChanged, this, &Inspector::refresh);
}

Inspector::Part Inspector::createPart(const QString& path, const QString& heading, QWidget* parent)
{
    auto* frame = new QWidget(parent);
    auto* form = new SectionForm(m_document, section(path), {.leftOut = {"bus"}}, frame);
    auto* column = new QVBoxLayout(frame);
    column->setContentsMargins({});
    column->addWidget(rule(frame));
    column->addWidget(headingLabel(heading, frame));
    column->addWidget(form);
    return {frame, form};
}

void Inspector::focusFirstField()
{
    if (m_bus->isVisible()) {
        m_bus->focusField(QStringLiteral("load_kw"));
    } else if (m_line->isVisible()) {
        m_line->focusField(QStringLiteral("r_ohm"));
    }
}

void Inspector::refresh()
{
    if (!isVisible()) {
        return;
    }
    const Feeder& feeder = m_document.inputs().feeder;
    const Selection& selection = m_document.selection();
    const std::vector<int> buses = rowsWhere(feeder.buses, &Bus::name, selection.buses);
    const std::vector<int> lines = rowsWhere(feeder.lines, &Line::name, selection.lines);
    showHeading(buses, lines);
    showOverview();
    m_bus->showRows(buses);
    m_bus->setVisible(!buses.empty());
    m_line->showRows(lines);
    m_line->setVisible(!lines.empty());

    const QStringList loneBus = buses.size() == 1 ? selection.buses : QStringList();
    const auto showPart = [](const Part& part, const std::vector<int>& rows) {
        part.form->showRows(rows);
        part.frame->setVisible(!rows.empty());
    };
    showPart(m_source, rowsWhere(feeder.sources, &Source::bus, loneBus));
    showPart(m_infeed, rowsWhere(feeder.infeeds, &Infeed::bus, loneBus));
    m_devices->setVisible(!selection.isEmpty());
    if (!selection.isEmpty()) {
        m_devices->showSites(buses.empty() ? selection.lines : selection.buses, buses.empty());
    }
}

void Inspector::showOverview()
{
    const bool shown = m_document.selection().isEmpty() && !m_document.inputs().feeder.buses.empty();
    const QString hint = tr("Select a bus or a line to see and change its values.");
    const QString gap = QStringLiteral("\n\n");
    m_hint->setText((m_document.study().description.section(gap, 0, 0) + gap + hint).trimmed());
    m_hint->setVisible(shown);
    if (!shown) {
        m_defaults->hide();
        return;
    }
    QString links;
    for (const auto& [path, text] : untouchedDefaults(m_document.inputs())) {
        links += QStringLiteral("<br><a href='%1' style='color:%2'>%3</a>")
                     .arg(path, palette().link().color().name(), text.toHtmlEscaped());
    }
    m_defaults->setText(
        QStringLiteral("<b>%1</b><br>%2%3")
            .arg(tr("Synthetic defaults").toHtmlEscaped(), tr("Replace these with your own:").toHtmlEscaped(), links));
    m_defaults->setVisible(!links.isEmpty());
}

void Inspector::showHeading(const std::vector<int>& buses, const std::vector<int>& lines)
{
    const Inputs& inputs = m_document.inputs();
    const Moment& moment = m_document.moment();
    const auto& periods = m_document.periods();
    const auto counted = [](qsizetype busCount, qsizetype lineCount) {
        return tr("%1, %2", "buses, lines")
            .arg(busCount == 1 ? tr("1 bus") : tr("%1 buses").arg(formatFixed(static_cast<double>(busCount))),
                 lineCount == 1 ? tr("1 line") : tr("%1 lines").arg(formatFixed(static_cast<double>(lineCount))));
    };
    const QString when = periods.empty() ? tr("nominal load") : describePeriod(inputs, periods[m_document.period()]);
    m_subtitle->setText(when.isEmpty() ? tr("Power flow") : tr("Power flow at %1").arg(when));
    if (m_document.trial() && m_document.trial()->planned.periods.empty()) {
        m_subtitle->setText(tr("%1, before the devices are scheduled").arg(m_subtitle->text()));
    }
    if (buses.empty() && lines.empty()) {
        m_title->setText(counted(count(inputs.feeder.buses), count(inputs.feeder.lines)));
        showReadings(feederReadings(inputs, moment));
    } else if (buses.size() + lines.size() > 1) {
        m_title->setText(counted(count(buses), count(lines)));
        m_subtitle->setText(tr("A value entered here goes to all that are selected."));
        showReadings({});
    } else if (lines.empty()) {
        m_title->setText(tr("Bus %1").arg(inputs.feeder.buses[buses.front()].name));
        showReadings(busReadings(inputs, moment, buses.front()));
    } else {
        m_title->setText(tr("Line %1").arg(inputs.feeder.lines[lines.front()].name));
        showReadings(lineReadings(inputs, moment, lines.front()));
    }
}

void Inspector::showReadings(const std::vector<Reading>& readings)
{
    while (m_readingLabels.size() < readings.size()) {
        const auto& [label, value] = m_readingLabels.emplace_back(plainLabel({}, this), plainLabel({}, this));
        value->setObjectName(QStringLiteral("reading%1").arg(m_readingLabels.size()));
        value->setAlignment(Qt::AlignRight);
        value->setWordWrap(true);
        label->setAlignment(Qt::AlignLeft);
        auto* row = new QHBoxLayout;
        row->addWidget(label);
        row->addWidget(value, 1);
        m_readings->addLayout(row);
    }
    for (int row = 0; row < count(m_readingLabels); ++row) {
        const auto& [label, value] = m_readingLabels[row];
        label->setVisible(row < count(readings));
        value->setVisible(row < count(readings));
        if (row < count(readings)) {
            label->setText(readings[row].label);
            // A utility's long names may wrap after their underscores, or they would widen the pane.
            value->setText(QString(readings[row].value).replace(u'_', QStringLiteral("_\u200B")));
            QPalette tinted;
            if (readings[row].breaksLimit) {
                tinted.setColor(QPalette::WindowText, Colours(palette()).bad);
            }
            value->setPalette(tinted);
        }
    }
}

void Inspector::showEvent(QShowEvent* /*event*/)
{
    refresh();
}

void Inspector::changeEvent(QEvent* event)
{
    if (event->type() == QEvent::PaletteChange) {
        refresh();
    }
}

} // namespace feederplan::ui
