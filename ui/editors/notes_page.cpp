#include "ui/editors/notes_page.h"

#include "core/study/text.h"
#include "ui/document/document.h"
#include "ui/editors/field_text.h"
#include "ui/theme/format.h"
#include "ui/theme/widgets.h"

#include <QEvent>
#include <QFormLayout>
#include <QHeaderView>
#include <QJsonArray>
#include <QLabel>
#include <QLineEdit>
#include <QPlainTextEdit>
#include <QToolButton>
#include <QTreeWidget>

namespace feederplan::ui {
namespace {

/// The field that a change's path ends in, or null where it covers whole rows.
const Field* fieldAt(const QString& path)
{
    const Field* found = nullptr;
    for (const Section* candidate : sections()) {
        const int field = candidate->fieldIndex(path.section(u'.', -1));
        if (path.startsWith(candidate->path + u'.') && field >= 0) {
            found = &candidate->fields[field];
        }
    }
    return found;
}

QString valueText(const QString& path, const QJsonValue& value)
{
    if (const Field* field = fieldAt(path); field != nullptr && !value.isObject()) {
        if (value.isDouble()) {
            return formatValue(value.toDouble(), 12);
        }
        return value.isNull() ? Text::tr("none") : fieldText(*field, value).left(120);
    }
    if (value.isArray()) {
        return Text::tr("a list of %1").arg(value.toArray().size());
    }
    return value.isNull() ? Text::tr("removed") : Text::tr("added or replaced");
}

QString baseText(const Inputs& base, const QString& path)
{
    for (const Section* list : sections()) {
        if (list->path == path) {
            return Text::tr("a list of %1").arg(list->rowCount(base));
        }
    }
    try {
        return valueText(path, valueAt(base, path));
    } catch (const InputError&) {
        return {};
    }
}

} // namespace

NotesPage::NotesPage(Document& document, QWidget* parent)
    : EditorPage(tr("Notes"), tr("The title and the first paragraph open the report."), parent), m_document(document),
      m_title(new QLineEdit(this)), m_description(new QPlainTextEdit(this)), m_variantName(headingLabel({}, this)),
      m_variantDescription(new QLineEdit(this)), m_changes(new QTreeWidget(this)),
      m_revert(textButton("undo", tr("Revert to the base"), this)),
      m_share(textButton("variant", tr("Move to the base"), this))
{
    m_title->setObjectName(QStringLiteral("study.title"));
    m_title->setToolTip(tr("The name of the study, as it heads the report."));
    m_description->setToolTip(tr("What the study is about."));
    m_description->setTabChangesFocus(true);
    m_description->setMinimumHeight(fontMetrics().lineSpacing() * 3 + 12);
    m_description->setMaximumHeight(fontMetrics().lineSpacing() * 10 + 12);
    m_description->installEventFilter(this);
    m_variantDescription->setToolTip(tr("The question that this variant asks."));
    m_changes->setObjectName(QStringLiteral("changes"));
    m_changes->setHeaderLabels({tr("What this variant changes"), tr("Base"), tr("This variant")});
    m_changes->setRootIsDecorated(false);
    m_changes->setSelectionMode(QAbstractItemView::ExtendedSelection);
    m_changes->header()->setStretchLastSection(false);
    m_changes->header()->setDefaultSectionSize(170);
    m_changes->header()->setSectionResizeMode(0, QHeaderView::Stretch);
    m_changes->setMinimumHeight(60);
    m_revert->setToolTip(tr("Drop the selected changes."));
    m_share->setObjectName(QStringLiteral("moveToBase"));
    m_share->setToolTip(tr("Make the selected changes for every variant that has no value of its own."));

    auto* form = new QFormLayout;
    form->setContentsMargins(14, 10, 14, 8);
    form->addRow(tr("Title"), m_title);
    form->addRow(tr("Description"), m_description);
    auto* variantRow = new QHBoxLayout;
    variantRow->setSpacing(6);
    variantRow->addWidget(m_variantName, 1);
    variantRow->addWidget(m_share);
    variantRow->addWidget(m_revert);
    form->setSpacing(6);
    form->addRow(variantRow);
    form->addRow(tr("Description"), m_variantDescription);
    form->addRow(m_changes);
    column().addWidget(rule(this));
    column().addLayout(form, 1);

    connect(m_title, &QLineEdit::editingFinished, this, &NotesPage::storeTexts);
    connect(m_variantDescription, &QLineEdit::editingFinished, this, &NotesPage::storeTexts);
    connect(m_revert, &QToolButton::clicked, this, [this] { takeOutSelected(false); });
    connect(m_share, &QToolButton::clicked, this, [this] { takeOutSelected(true); });
    connect(m_changes, &QTreeWidget::itemSelectionChanged, this, [this] {
        m_revert->setEnabled(!m_changes->selectedItems().isEmpty());
        m_share->setEnabled(m_revert->isEnabled());
    });
    connect(&document, &Document::variantsChanged, this, &NotesPage::refresh);
}

bool NotesPage::eventFilter(QObject* /*watched*/, QEvent* event)
{
    if (event->type() == QEvent::FocusOut) {
        storeTexts();
    }
    return false;
}

void NotesPage::showEvent(QShowEvent* /*event*/)
{
    refresh();
}

void NotesPage::storeTexts()
{
    if (!m_title->isModified() && !m_description->document()->isModified() && !m_variantDescription->isModified()) {
        return;
    }
    m_title->setModified(false);
    m_description->document()->setModified(false);
    m_variantDescription->setModified(false);
    m_document.editStudy(tr("Change notes"), [this](Study& study) {
        study.title = m_title->text();
        study.description = m_description->toPlainText();
        study.variants[m_document.variantIndex()].description = m_variantDescription->text();
    });
}

void NotesPage::refresh()
{
    if (!isVisible()) {
        return;
    }
    const Study& study = m_document.study();
    // A result may arrive while the user types.
    if (!m_title->isModified()) {
        m_title->setText(study.title);
    }
    if (!m_description->document()->isModified()) {
        m_description->setPlainText(study.description);
    }
    if (!m_variantDescription->isModified()) {
        m_variantDescription->setText(m_document.variant().description);
    }
    m_variantName->setText(tr("Variant: %1").arg(m_document.variant().name));
    m_changes->clear();
    for (const Change& change : m_document.variant().changes) {
        new QTreeWidgetItem(m_changes, {describePath(change.path), baseText(study.base, change.path),
                                        valueText(change.path, change.value)});
    }
    if (m_changes->topLevelItemCount() == 0) {
        (new QTreeWidgetItem(m_changes, {tr("Nothing: it is the base study as it stands.")}))->setDisabled(true);
    }
    m_revert->setEnabled(false);
    m_share->setEnabled(false);
}

void NotesPage::takeOutSelected(bool intoBase)
{
    const auto refusal = m_document.editStudy((intoBase ? m_share : m_revert)->text(), [&](Study& study) {
        auto& changes = study.variants[m_document.variantIndex()].changes;
        int row = 0;
        for (const Change& change : std::exchange(changes, {})) {
            if (!m_changes->topLevelItem(row++)->isSelected()) {
                changes.push_back(change);
            } else if (intoBase) {
                applyChange(study.base, change);
            }
        }
    });
    if (refusal) {
        emit m_document.notice(*refusal);
    }
}

} // namespace feederplan::ui
