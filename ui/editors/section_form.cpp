#include "ui/editors/section_form.h"

#include "core/study/named.h"
#include "ui/document/document.h"
#include "ui/editors/field_edit.h"
#include "ui/editors/field_text.h"
#include "ui/theme/format.h"
#include "ui/theme/icons.h"
#include "ui/theme/theme.h"
#include "ui/theme/widgets.h"

#include <QAction>
#include <QCheckBox>
#include <QComboBox>
#include <QGridLayout>
#include <QJsonArray>
#include <QLabel>
#include <QScrollArea>
#include <QToolButton>
#include <QWheelEvent>

#include <cmath>

namespace feederplan::ui {
namespace {

/// Scrolling a form must not change the choices that pass under the pointer.
class SteadyComboBox : public QComboBox {
public:
    using QComboBox::QComboBox;

protected:
    void wheelEvent(QWheelEvent* event) override { event->ignore(); }
};

bool isPickedFromList(const Field& field)
{
    return field.type == FieldType::Choice ||
           (field.type == FieldType::Text && (field.refers == Refers::Conductor || field.refers == Refers::Type));
}

} // namespace

SectionForm::SectionForm(Document& document, const Section& section, Options options, QWidget* parent)
    : QWidget(parent), m_document(document), m_section(section), m_options(std::move(options)),
      m_grid(new QGridLayout(this)), m_more(textButton("forward", tr("More"), this))
{
    m_grid->setContentsMargins({});
    m_grid->setVerticalSpacing(m_options.withHelp ? 7 : 4);
    m_grid->setHorizontalSpacing(m_options.withHelp ? 10 : 6);
    m_grid->setColumnStretch(m_options.withHelp ? 3 : 1, 1);
    if (m_options.withHelp) {
        m_grid->setColumnMinimumWidth(0, fontMetrics().horizontalAdvance(u'x') * 29);
        m_grid->setColumnMinimumWidth(2, fontMetrics().horizontalAdvance(u'x') * 8);
    }
    m_more->setCheckable(true);
    m_more->setIconSize({12, 12});
    m_more->setObjectName(section.path + QStringLiteral(".more"));
    for (const bool rare : {false, true}) {
        for (int field = 0; field < count(section.fields); ++field) {
            if (section.fields[field].rare == rare && !m_options.leftOut.contains(section.fields[field].key)) {
                addEntry(field);
            }
        }
        if (!rare) {
            m_grid->addWidget(m_more, m_grid->rowCount(), 0, 1, 3, Qt::AlignLeft);
            setTabOrder(m_entries.back().editor, m_more);
        }
    }
    if (!section.isList) {
        m_rows = {0};
    }
    connect(m_more, &QToolButton::toggled, this, [this](bool open) {
        m_more->setIcon(icon(open ? "down" : "forward"));
        refresh();
    });
    connect(&document, &Document::inputsChanged, this, [this] {
        // A refused text stays while the user goes on to other fields, but not once the study changes otherwise.
        for (const Entry& entry : m_entries) {
            if (!m_entering) {
                showRefusal(entry, {});
            }
        }
        if (isVisible()) {
            refresh();
        }
    });
    refresh();
}

void SectionForm::addEntry(int field)
{
    const Field& info = m_section.fields[field];
    const Entry entry{field,
                      plainLabel(info.label, this),
                      createEditor(field),
                      hintLabel({}, this),
                      m_options.withHelp ? hintLabel(info.help, this) : nullptr,
                      hintLabel({}, this)};
    entry.editor->setObjectName(m_section.path + u'.' + info.key);
    entry.editor->setAccessibleName(info.label);
    entry.editor->setToolTip(fieldToolTip(info));
    entry.label->setToolTip(fieldToolTip(info));
    entry.label->setWordWrap(!m_options.withHelp);
    entry.unit->setWordWrap(false);
    entry.refusal->setObjectName(entry.editor->objectName() + QStringLiteral(".refusal"));
    entry.refusal->hide();

    const bool longText = m_options.withHelp && info.key == QLatin1String("origin");
    if (m_options.withHelp && !longText) {
        entry.editor->setFixedWidth(fontMetrics().horizontalAdvance(u'x') * 20);
    }
    const int row = m_grid->rowCount();
    m_grid->addWidget(entry.label, row, 0);
    m_grid->addWidget(entry.editor, row, 1, 1, longText ? 3 : (info.unit.isEmpty() ? 2 : 1));
    m_grid->addWidget(entry.unit, row, 2);
    if (entry.help != nullptr) {
        entry.help->setMinimumWidth(1);
        m_grid->addWidget(entry.help, longText ? row + 1 : row, longText ? 1 : 3, 1, longText ? 3 : 1);
    }
    m_grid->addWidget(entry.refusal, m_grid->rowCount(), m_options.withHelp ? 1 : 0, 1, 3);
    m_entries.push_back(entry);
}

QWidget* SectionForm::createEditor(int field)
{
    const Field& info = m_section.fields[field];
    if (info.type == FieldType::Flag) {
        auto* box = new QCheckBox(this);
        connect(box, &QCheckBox::clicked, this, [this, field, &info](bool on) { enter(field, fieldText(info, on)); });
        return box;
    }
    if (isPickedFromList(info)) {
        auto* box = new SteadyComboBox(this);
        box->setFocusPolicy(Qt::StrongFocus);
        box->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
        box->setMinimumContentsLength(4);
        connect(box, &QComboBox::textActivated, this, [this, field](const QString& text) { enter(field, text); });
        return box;
    }
    auto* edit = new FieldEdit(info, this);
    edit->setMinimumWidth(fontMetrics().horizontalAdvance(u'0') * 9);
    connect(edit, &FieldEdit::entered, this, [this, field](const QString& text) { enter(field, text); });
    connect(edit, &FieldEdit::reverted, this,
            [this, field] { showRefusal(*std::ranges::find(m_entries, field, &Entry::field), {}); });
    if (info.type == FieldType::Names) {
        QAction* choose = edit->addAction(icon("table"), QLineEdit::TrailingPosition);
        choose->setToolTip(tr("Choose from a list"));
        connect(choose, &QAction::triggered, this, [this, field] { pickNames(field); });
    }
    return edit;
}

void SectionForm::pickNames(int field)
{
    const Inputs& inputs = m_document.inputs();
    const Field& info = m_section.fields[field];
    const QStringList chosen = m_section.get(inputs, m_rows.front(), field).toVariant().toStringList();
    const Selection& selection = m_document.selection();
    if (const auto names = chooseNames(this, info, namesFor(inputs, m_section, m_rows.front(), field), chosen,
                                       selection.buses + selection.lines)) {
        enter(field, fieldText(info, QJsonArray::fromStringList(*names)));
    }
}

void SectionForm::enter(int field, const QString& text)
{
    if (m_rows.empty()) {
        return;
    }
    const std::vector<int> rows = m_rows;
    const bool renamesSelection = field == 0 && m_section.hasNames();
    const QString oldName = m_section.rowName(m_document.inputs(), rows.front());
    const Selection selection = m_document.selection();
    m_entering = true;
    const auto refusal = m_document.edit(tr("Change %1").arg(m_section.fields[field].label), [&](Inputs& inputs) {
        for (const int row : rows) {
            if (m_section.applies(inputs, row, field)) {
                enterText(inputs, m_section, row, field, text);
            }
        }
    });
    m_entering = false;
    if (!refusal && renamesSelection) {
        const QString name = m_section.rowName(m_document.inputs(), rows.front());
        if (m_section.path == QLatin1String("feeder.buses") && selection.buses == QStringList{oldName}) {
            m_document.selectBus(name);
        } else if (m_section.path == QLatin1String("feeder.lines") && selection.lines == QStringList{oldName}) {
            m_document.selectLine(name);
        }
    }
    showRefusal(*std::ranges::find(m_entries, field, &Entry::field), refusal.value_or(QString()));
    refresh();
}

void SectionForm::showRefusal(const Entry& entry, const QString& message)
{
    if (message.isEmpty() && entry.refusal->isHidden()) {
        return;
    }
    QPalette tinted;
    if (!message.isEmpty()) {
        const Colours colours(palette());
        tinted.setColor(QPalette::Base, mix(colours.background, colours.bad, 0.15));
        tinted.setColor(QPalette::PlaceholderText, colours.bad);
    }
    entry.editor->setPalette(tinted);
    entry.refusal->setPalette(tinted);
    entry.refusal->setText(message);
    entry.refusal->setVisible(!message.isEmpty());
}

void SectionForm::showRows(std::vector<int> rows)
{
    if (rows != m_rows) {
        m_rows = std::move(rows);
        for (const Entry& entry : m_entries) {
            showRefusal(entry, {});
        }
    }
    refresh();
}

void SectionForm::focusField(const QString& key)
{
    refresh();
    for (const Entry& entry : m_entries) {
        const Field& info = m_section.fields[entry.field];
        if (key.isEmpty() ? info.key != QLatin1String("name") && !entry.editor->isHidden() : info.key == key) {
            m_more->setChecked(m_more->isChecked() || info.rare);
            entry.editor->setFocus(Qt::TabFocusReason);
            return;
        }
    }
}

bool SectionForm::differsFromBase(int field) const
{
    if (m_document.variantIndex() == 0 || m_rows.size() != 1) {
        return false;
    }
    const Inputs& inputs = m_document.inputs();
    const Inputs& base = m_document.study().base;
    const int row = matchingRow(m_section, inputs, m_rows.front(), base);
    return row >= 0 && m_section.get(base, row, field) != m_section.get(inputs, m_rows.front(), field);
}

void SectionForm::showValue(const Entry& entry)
{
    const Inputs& inputs = m_document.inputs();
    const Field& info = m_section.fields[entry.field];
    const QJsonValue value = m_section.get(inputs, m_rows.front(), entry.field);
    const bool mixed =
        std::ranges::any_of(m_rows, [&](int row) { return m_section.get(inputs, row, entry.field) != value; });
    if (auto* check = qobject_cast<QCheckBox*>(entry.editor)) {
        check->setCheckState(mixed ? Qt::PartiallyChecked : (value.toBool() ? Qt::Checked : Qt::Unchecked));
        check->setTristate(mixed);
    } else if (auto* box = qobject_cast<QComboBox*>(entry.editor)) {
        QStringList items = namesFor(inputs, m_section, m_rows.front(), entry.field);
        for (const Choice& choice : info.choices) {
            items.append(choice.label);
        }
        if (info.type == FieldType::Text && !info.required) {
            items.prepend(QString());
        }
        box->clear();
        box->addItems(items);
        box->setCurrentIndex(mixed ? -1 : static_cast<int>(items.indexOf(fieldText(info, value))));
    } else if (auto* edit = qobject_cast<FieldEdit*>(entry.editor); edit != nullptr && entry.refusal->isHidden()) {
        // Twelve digits would not fit. The others are kept unless the field is typed in.
        const bool small = value.isDouble() && std::abs(value.toDouble()) < 1e4;
        edit->showText(mixed ? QString() : (small ? formatForEditing(value.toDouble(), 7) : fieldText(info, value)));
        const bool meansAll = info.type == FieldType::Names && info.refers == Refers::Site;
        edit->setPlaceholderText(
            mixed ? tr("various") : (meansAll ? tr("all candidate sites") : (info.optional ? tr("none") : QString())));
    }
    const bool changed = differsFromBase(entry.field);
    entry.label->setForegroundRole(changed ? QPalette::Link : QPalette::WindowText);
    entry.label->setText(changed ? QStringLiteral("● ") + info.label : info.label);
    entry.unit->setText(info.unitIn(inputs.economics.currency));
}

void SectionForm::refresh()
{
    const Inputs& inputs = m_document.inputs();
    std::erase_if(m_rows, [&](int row) { return row >= m_section.rowCount(inputs); });
    bool anyFolded = false;
    for (const Entry& entry : m_entries) {
        const Field& info = m_section.fields[entry.field];
        const bool applies = !m_rows.empty() && m_section.applies(inputs, m_rows.front(), entry.field) &&
                             (m_rows.size() == 1 || info.key != QLatin1String("name"));
        // What a variant changes is never folded away.
        // Nor is the mark of a candidate, on a feeder that has other buses too.
        const bool marksSites = info.key == QLatin1String("candidate") &&
                                !std::ranges::all_of(m_document.inputs().feeder.buses, &Bus::isCandidate);
        const bool folded = applies && info.rare && !differsFromBase(entry.field) && !marksSites;
        const bool shown = applies && (!folded || m_more->isChecked());
        anyFolded = anyFolded || folded;
        if (shown) {
            showValue(entry);
        }
        entry.label->setVisible(shown);
        entry.editor->setVisible(shown);
        entry.unit->setVisible(shown && !info.unit.isEmpty());
        if (entry.help != nullptr) {
            entry.help->setVisible(shown && m_helpFits);
        }
    }
    m_more->setVisible(anyFolded);
}

void SectionForm::showEvent(QShowEvent* /*event*/)
{
    refresh();
}

void SectionForm::resizeEvent(QResizeEvent* /*event*/)
{
    const bool fits = width() >= fontMetrics().horizontalAdvance(u'x') * 92;
    if (m_options.withHelp && std::exchange(m_helpFits, fits) != fits) {
        m_grid->setColumnMinimumWidth(0, fits ? fontMetrics().horizontalAdvance(u'x') * 29 : 0);
        refresh();
    }
}

void SectionForm::changeEvent(QEvent* event)
{
    if (event->type() == QEvent::PaletteChange) {
        for (const Entry& entry : m_entries) {
            showRefusal(entry, entry.refusal->text());
        }
    }
}

QWidget* scrolling(QWidget* content, QWidget* parent)
{
    auto* area = new QScrollArea(parent);
    area->setFrameShape(QFrame::NoFrame);
    area->setWidgetResizable(true);
    area->setFocusPolicy(Qt::NoFocus);
    area->setWidget(content);
    return area;
}

} // namespace feederplan::ui
