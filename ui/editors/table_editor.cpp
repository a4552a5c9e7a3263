#include "ui/editors/table_editor.h"

#include "core/study/named.h"
#include "ui/document/document.h"
#include "ui/editors/grid_view.h"
#include "ui/editors/rows.h"
#include "ui/editors/section_model.h"
#include "ui/theme/banner.h"
#include "ui/theme/icons.h"
#include "ui/theme/widgets.h"

#include <QAction>
#include <QApplication>
#include <QBoxLayout>
#include <QScopedValueRollback>
#include <QToolButton>

namespace feederplan::ui {
namespace {

/// The part of the shared selection that a section's rows belong to, or null.
QStringList Selection::*sharedList(const Section& section)
{
    if (section.path == QLatin1String("feeder.buses")) {
        return &Selection::buses;
    }
    return section.path == QLatin1String("feeder.lines") ? &Selection::lines : nullptr;
}

} // namespace

TableEditor::TableEditor(Document& document, const Section& section, QStringList mainKeys, QWidget* parent)
    : QWidget(parent), m_document(document), m_section(section), m_mainKeys(std::move(mainKeys)),
      m_model(new SectionModel(document, section, this)), m_view(new GridView(*m_model, this)),
      m_refusal(new Banner(this))
{
    m_view->setObjectName(section.path);
    m_view->setAccessibleName(section.label);
    m_view->allowSorting();
    m_view->setEmptyText(tr("Nothing here yet. Add a row, or paste rows from a spreadsheet."));
    m_refusal->setObjectName(section.path + QStringLiteral(".refusal"));

    setFocusProxy(m_view);

    auto* column = new QVBoxLayout(this);
    column->setContentsMargins({});
    column->setSpacing(0);
    column->addLayout(createButtons());
    column->addWidget(rule(this));
    column->addWidget(m_view, 1);
    column->addWidget(m_refusal);

    connect(m_model, &GridModel::refusalChanged, this,
            [this](const QString& message) { m_refusal->setMessage(message, Banner::Tone::Error); });
    connect(m_view, &GridView::rowRemovalRequested, this, &TableEditor::removeSelected);
    connect(m_view->selectionModel(), &QItemSelectionModel::currentRowChanged, this, &TableEditor::currentRowChanged);
    connect(m_view->selectionModel(), &QItemSelectionModel::selectionChanged, this, &TableEditor::shareSelection);
    connect(&document, &Document::selectionChanged, this, &TableEditor::followSelection);
    connect(&document, &Document::inputsChanged, this, &TableEditor::showColumns);
    connect(&document, &Document::wasReset, this, [this] {
        m_view->sortByColumn(-1, Qt::AscendingOrder);
        m_view->clearSelection();
    });
}

QLayout* TableEditor::createButtons()
{
    auto* buttons = new QHBoxLayout;
    buttons->setContentsMargins(6, 3, 6, 3);
    buttons->setSpacing(2);
    const auto add = [this, buttons](const char* name, const QString& text, const std::function<void()>& triggered) {
        auto* action = new QAction(icon(QLatin1String(name)), text, this);
        connect(action, &QAction::triggered, this, triggered);
        QToolButton* button = textButton(QLatin1String(name), text, this);
        button->setDefaultAction(action);
        button->setObjectName(m_section.path + u'.' + QLatin1String(name));
        buttons->addWidget(button);
        m_view->addAction(action);
        return button;
    };
    m_add = add("add", tr("Add"), [this] { addRow([this](Inputs& inputs) { return appendRow(inputs, m_section); }); });
    QToolButton* duplicate = add("copy", tr("Duplicate"), [this] {
        addRow([this](Inputs& inputs) {
            int last = -1;
            for (const int row : m_view->selectedRows()) {
                last = duplicateRow(inputs, m_section, row);
            }
            return last;
        });
    });
    QToolButton* remove = add("delete", tr("Remove"), [this] { removeSelected(); });
    const auto enable = [this, duplicate, remove] {
        duplicate->defaultAction()->setEnabled(m_view->selectionModel()->hasSelection());
        remove->defaultAction()->setEnabled(m_view->selectionModel()->hasSelection());
    };
    connect(m_view->selectionModel(), &QItemSelectionModel::selectionChanged, this, enable);
    enable();

    m_allColumns = textButton("table", tr("All columns"), this);
    m_allColumns->setCheckable(true);
    buttons->addStretch(1);
    buttons->addWidget(m_allColumns);
    connect(m_allColumns, &QToolButton::toggled, this, &TableEditor::showColumns);
    return buttons;
}

void TableEditor::addRow(const std::function<int(Inputs&)>& change)
{
    int row = -1;
    const auto refusal =
        m_document.edit(tr("Add to %1").arg(m_section.label), [&](Inputs& inputs) { row = change(inputs); });
    m_refusal->setMessage(refusal.value_or(QString()), Banner::Tone::Error);
    if (!refusal && row >= 0) {
        reveal(row, {});
    }
}

void TableEditor::removeSelected()
{
    const std::vector<int> rows = m_view->selectedRows();
    m_view->clearSelection();
    m_document.edit(tr("Remove from %1").arg(m_section.label),
                    [&](Inputs& inputs) { removeRows(inputs, m_section, rows); });
    emit currentRowChanged();
}

void TableEditor::reveal(int row, const QString& key)
{
    showColumns();
    const int column = std::max(m_section.fieldIndex(key), 0);
    if (m_view->isColumnHidden(column)) {
        m_allColumns->setChecked(true);
    }
    if (row >= 0 && row < m_model->rowCount()) {
        m_view->goTo(row, column);
    }
    m_view->setFocus();
}

/// A rare column shows as soon as a row uses it. One that applies to no row never does.
void TableEditor::showColumns()
{
    if (!isVisible()) {
        return;
    }
    const Inputs& inputs = m_document.inputs();
    const int rows = m_section.rowCount(inputs);
    bool anyFolded = false;
    bool anyUnfolded = false;
    for (int column = 0; column < count(m_section.fields); ++column) {
        const Field& field = m_section.fields[column];
        const bool canShowItself = field.rare && m_mainKeys.isEmpty() && field.type != FieldType::Numbers &&
                                   field.key != u'x' && field.key != u'y';
        const QJsonValue usual = m_section.defaultValue(column);
        bool applies = rows == 0;
        bool used = false;
        for (int row = 0; row < rows && !(applies && (used || !canShowItself)); ++row) {
            applies = applies || m_section.applies(inputs, row, column);
            used = canShowItself && m_section.get(inputs, row, column) != usual;
        }
        const bool main = m_mainKeys.isEmpty() ? (!field.rare && field.type != FieldType::Numbers) || used
                                               : m_mainKeys.contains(field.key);
        const bool shown = applies && (main || m_allColumns->isChecked());
        anyFolded = anyFolded || (applies && !main);
        anyUnfolded = anyUnfolded || (shown && m_view->isColumnHidden(column));
        m_view->setColumnHidden(column, !shown);
    }
    m_allColumns->setVisible(anyFolded);
    if (anyUnfolded) {
        m_view->fitColumns();
    }
}

void TableEditor::showEvent(QShowEvent* /*event*/)
{
    showColumns();
    m_view->fitColumns();
    followSelection();
}

void TableEditor::shareSelection()
{
    const auto list = sharedList(m_section);
    if (list == nullptr || m_syncing || !m_view->hasFocus()) {
        return;
    }
    Selection selection;
    for (const int row : m_view->selectedRows()) {
        if (row < m_section.rowCount(m_document.inputs())) {
            (selection.*list).append(m_section.rowName(m_document.inputs(), row));
        }
    }
    const QScopedValueRollback guard(m_syncing, true);
    m_document.select(selection);
}

void TableEditor::followSelection()
{
    const auto list = sharedList(m_section);
    if (list == nullptr || m_syncing || !isVisible() || m_view->isAncestorOf(QApplication::focusWidget())) {
        return;
    }
    const QStringList& names = m_document.selection().*list;
    const QSet<QString> selected(names.begin(), names.end());
    std::vector<int> rows;
    for (int row = 0; row < m_model->rowCount(); ++row) {
        if (selected.contains(m_section.rowName(m_document.inputs(), row))) {
            rows.push_back(row);
        }
    }
    const QScopedValueRollback guard(m_syncing, true);
    m_view->markRows(rows);
}

} // namespace feederplan::ui
