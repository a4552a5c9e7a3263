#include "ui/editors/catalog_page.h"

#include "core/io/defaults.h"
#include "core/io/study_file.h"
#include "core/study/edits.h"
#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/document/document.h"
#include "ui/editors/grid_view.h"
#include "ui/editors/section_form.h"
#include "ui/editors/table_editor.h"
#include "ui/plots/file_choice.h"
#include "ui/theme/icons.h"
#include "ui/theme/widgets.h"

#include <QBoxLayout>
#include <QFileInfo>
#include <QLabel>
#include <QMenu>
#include <QSplitter>
#include <QToolButton>

namespace feederplan::ui {
namespace {

const Section& catalogSection()
{
    return section(QStringLiteral("catalog"));
}

/// The default catalog's entry of a kind, so that a new type starts from sensible figures.
DeviceType typicalType(DeviceKind kind)
{
    const Catalog defaults = io::defaultCatalog();
    const auto found = std::ranges::find(defaults, kind, &DeviceType::kind);
    DeviceType type = found == defaults.end() ? DeviceType{.name = kindLabel(kind), .kind = kind} : *found;
    type.enabled = true;
    return type;
}

/// Types of the same name keep the study's candidate sites, which another study's catalog cannot know.
void takeCatalog(Inputs& inputs, const Catalog& types, bool replacing)
{
    for (int row = count(inputs.catalog) - 1; replacing && row >= 0; --row) {
        if (findNamed(types, inputs.catalog[row].name) == nullptr) {
            removeWithDependents(inputs, catalogSection(), row);
        }
    }
    for (DeviceType type : types) {
        DeviceType* known = findNamed(inputs.catalog, type.name);
        type.candidates = known != nullptr && known->kind == type.kind ? known->candidates : QStringList();
        (known != nullptr ? *known : inputs.catalog.emplace_back()) = type;
    }
}

} // namespace

bool loadCatalog(Document& document, const QString& path, bool replacing, QWidget* parent)
{
    const auto refusal = document.edit(CatalogPage::tr("Load catalog"),
                                       [&](Inputs& inputs) { takeCatalog(inputs, io::readCatalog(path), replacing); });
    if (refusal) {
        showFailure(parent, CatalogPage::tr("Cannot load the catalog"), *refusal);
    } else {
        emit document.notice(CatalogPage::tr("The types of %1 are in the catalog.").arg(QFileInfo(path).fileName()));
    }
    return !refusal;
}

CatalogPage::CatalogPage(Document& document, QWidget* parent)
    : EditorPage(tr("Catalog"), tr("What the planner may buy, and at what price."), parent), m_document(document),
      m_table(new TableEditor(document, catalogSection(), {"name", "kind", "enabled"}, this)),
      m_name(headingLabel({}, this, 1.1)),
      m_form(new SectionForm(document, catalogSection(), {.withHelp = true, .leftOut = {"kind", "enabled"}}, this))
{
    auto* details = new QWidget(this);
    auto* form = new QVBoxLayout(details);
    form->setContentsMargins(14, 10, 14, 12);
    form->addWidget(m_name);
    form->addWidget(m_form);
    form->addStretch(1);
    auto* split = new QSplitter(this);
    split->addWidget(m_table);
    split->addWidget(scrolling(details, split));
    split->setChildrenCollapsible(false);
    split->setStretchFactor(1, 1);
    split->setSizes({fontMetrics().horizontalAdvance(u'x') * 53, 300});
    column().addWidget(rule(this));
    column().addWidget(split, 1);
    setFocusProxy(m_table);

    addMenus();
    connect(m_table, &TableEditor::currentRowChanged, this, &CatalogPage::showCurrent);
    connect(&document, &Document::inputsChanged, this, &CatalogPage::showCurrent);
}

void CatalogPage::addMenus()
{
    auto* kinds = new QMenu(this);
    for (const DeviceKind kind : allDeviceKinds) {
        kinds->addAction(deviceIcon(kind), kindLabel(kind), this, [this, kind] {
            m_table->addRow([kind](Inputs& inputs) {
                DeviceType type = typicalType(kind);
                type.name = unusedName(inputs.catalog, type.name);
                inputs.catalog.push_back(type);
                return count(inputs.catalog) - 1;
            });
        });
    }
    m_table->addButton().defaultAction()->setMenu(kinds);
    m_table->addButton().setPopupMode(QToolButton::InstantPopup);

    QToolButton* reuse = textButton("open", tr("Load"), this);
    auto* sources = new QMenu(reuse);
    sources->addAction(tr("Add the types of a file…"), this, [this] { load(false); });
    sources->addAction(tr("Replace with the types of a file…"), this, [this] { load(true); })
        ->setObjectName(QStringLiteral("replaceCatalog"));
    sources->addAction(tr("Add the default types"), this, [this] {
        m_document.edit(tr("Add the default types"), [](Inputs& inputs) {
            Catalog missing = io::defaultCatalog();
            std::erase_if(missing,
                          [&](const DeviceType& type) { return findNamed(inputs.catalog, type.name) != nullptr; });
            takeCatalog(inputs, missing, false);
        });
    });
    reuse->setMenu(sources);
    reuse->setPopupMode(QToolButton::InstantPopup);
    addToHeading(reuse);
    QToolButton* keep = textButton("save", tr("Save for other studies…"), this);
    keep->setObjectName(QStringLiteral("saveCatalog"));
    connect(keep, &QToolButton::clicked, this, &CatalogPage::save);
    addToHeading(keep);
}

void CatalogPage::showCurrent()
{
    if (!isVisible()) {
        return;
    }
    const Catalog& catalog = m_document.inputs().catalog;
    const int row = m_table->view().currentRow();
    if (row >= 0 && row < count(catalog)) {
        m_name->setText(catalog[row].name);
        m_form->showRows({row});
    } else {
        m_name->setText(catalog.empty() ? tr("Add a type to begin") : tr("Select a type"));
        m_form->showRows({});
    }
}

void CatalogPage::showEvent(QShowEvent* /*event*/)
{
    if (m_table->view().currentRow() < 0) {
        m_table->view().goTo(0, 0);
    }
    showCurrent();
}

void CatalogPage::reveal(const Section& /*section*/, int row, const QString& key)
{
    const bool inTable = key == QLatin1String("kind") || key == QLatin1String("enabled");
    m_table->reveal(row, inTable ? key : QString());
    if (!key.isEmpty() && !inTable) {
        m_form->focusField(key);
    }
}

void CatalogPage::load(bool replacing)
{
    const QString path = askOpenPath(this, tr("Load a catalog"), tr("Catalogs and studies (*.fpcat *.fplan)"));
    if (!path.isEmpty()) {
        loadCatalog(m_document, path, replacing, this);
    }
}

void CatalogPage::save()
{
    const QString path = askSavePath(this, tr("Save the catalog"), tr("Catalog"), {tr("Catalogs (*.fpcat)")});
    try {
        if (!path.isEmpty()) {
            io::writeCatalog(m_document.inputs().catalog, path);
            emit m_document.notice(tr("The catalog is saved as %1.").arg(QFileInfo(path).fileName()));
        }
    } catch (const InputError& error) {
        showFailure(this, tr("Cannot save the catalog"), error.message());
    }
}

} // namespace feederplan::ui
