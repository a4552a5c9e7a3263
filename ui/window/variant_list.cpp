#include "ui/window/variant_list.h"

#include "core/study/named.h"
#include "ui/document/document.h"
#include "ui/document/variant_edits.h"
#include "ui/findings/proof.h"
#include "ui/theme/format.h"
#include "ui/theme/icons.h"
#include "ui/theme/theme.h"
#include "ui/window/solve_queue.h"

#include <QEvent>
#include <QScopedValueRollback>

namespace feederplan::ui {

namespace {

/// Rounded, unless that would make it look like the different cost of another variant.
QString costNote(const Study& study, const Result& result)
{
    const QString& currency = result.inputs->economics.currency;
    const double cost = result.planned.totalCost();
    const bool clashes = std::ranges::any_of(study.variants, [&](const Variant& other) {
        const double otherCost = other.result ? other.result->planned.totalCost() : cost;
        return std::abs(otherCost - cost) >= 1 && formatMoney(otherCost, currency) == formatMoney(cost, currency);
    });
    return clashes ? formatMoneyExact(cost, currency) : formatMoney(cost, currency);
}

} // namespace

VariantList::VariantList(Document& document, SolveQueue& queue, QWidget* parent)
    : SideList(parent), m_document(document), m_queue(queue)
{
    setObjectName(QStringLiteral("variants"));
    setAccessibleName(tr("Variants"));
    setContextMenuPolicy(Qt::ActionsContextMenu);
    connect(this, &QListWidget::currentRowChanged, this, [this](int row) {
        if (!m_refreshing) {
            m_document.setVariantIndex(row);
        }
    });
    connect(this, &QListWidget::itemChanged, this, &VariantList::rename);
    connect(&document, &Document::variantsChanged, this, &VariantList::refresh);
    connect(itemDelegate(), &QAbstractItemDelegate::closeEditor, this, &VariantList::refresh, Qt::QueuedConnection);
    connect(&queue, &SolveQueue::stateChanged, this, &VariantList::refresh);
    refresh();
}

QSize VariantList::minimumSizeHint() const
{
    return {60, std::min(count(), 5) * sizeHintForRow(0) + 2};
}

void VariantList::addVariant()
{
    m_document.duplicateVariant(tr("variant %1").arg(count() + 1));
    renameCurrent();
}

void VariantList::renameCurrent()
{
    setFocus();
    editItem(currentItem());
}

void VariantList::removeCurrent()
{
    const int variant = m_document.variantIndex();
    const auto refusal = m_document.editStudy(
        tr("Remove variant"), [variant](Study& study) { study.variants.erase(study.variants.begin() + variant); });
    if (refusal) {
        emit m_document.notice(*refusal);
    }
}

void VariantList::rename(const QListWidgetItem* entry)
{
    if (m_refreshing) {
        return;
    }
    const QString name = entry->text().trimmed();
    const auto refusal =
        m_document.editStudy(tr("Rename variant"), [&](Study& study) { renameVariant(study, row(entry), name); });
    if (refusal) {
        emit m_document.notice(*refusal);
    }
    refresh();
}

void VariantList::changeEvent(QEvent* event)
{
    SideList::changeEvent(event);
    if (event->type() == QEvent::PaletteChange) {
        refresh();
    }
}

void VariantList::describe(QListWidgetItem& entry, int variant) const
{
    const Colours colours(palette());
    const Variant& shown = m_document.study().variants[variant];
    const auto& result = shown.result;
    QString state = tr("Not solved yet");
    QString note;
    QIcon symbol = icon("variant", colours.muted);
    if (variant == m_queue.runningVariant() || m_queue.isWaiting(variant)) {
        const bool running = variant == m_queue.runningVariant();
        state = note = running ? tr("solving") : tr("queued");
        symbol = icon(running ? "solve" : "clock", colours.accent);
    } else if (result && m_document.isOutOfDate(variant)) {
        state = tr("Its result is out of date");
        note = tr("changed");
        symbol = icon("edit", colours.warning);
    } else if (result) {
        state = standingLabel(*result);
        note = costNote(m_document.study(), *result);
        symbol = result->planned.violations.empty() ? icon("check", colours.good) : icon("warning", colours.bad);
    }
    entry.setText(shown.name);
    entry.setIcon(symbol);
    entry.setData(NoteRole, note);
    QStringList tip{shown.name, shown.description, state};
    tip.removeAll(QString());
    entry.setToolTip(plainToolTip(tip.join(u'\n')));
}

void VariantList::refresh()
{
    const QScopedValueRollback guard(m_refreshing, true);
    const int variants = feederplan::count(m_document.study().variants);
    while (count() > variants) {
        delete takeItem(count() - 1);
        updateGeometry();
    }
    while (count() < variants) {
        auto* entry = new QListWidgetItem(this);
        entry->setFlags(entry->flags() | Qt::ItemIsEditable);
    }
    for (int variant = 0; variant < variants; ++variant) {
        // Any change to a row would wipe the name that is being typed into it.
        if (!isPersistentEditorOpen(item(variant))) {
            describe(*item(variant), variant);
        }
    }
    setCurrentRow(m_document.variantIndex());
}

} // namespace feederplan::ui
