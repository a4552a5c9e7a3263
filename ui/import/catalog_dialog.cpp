#include "core/io/tables/catalog_table.h"
#include "core/study/edits.h"
#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/document/document.h"
#include "ui/import/import.h"
#include "ui/import/import_dialog.h"
#include "ui/theme/format.h"

#include <QComboBox>
#include <QHeaderView>
#include <QTabWidget>
#include <QTableWidget>

namespace feederplan::ui {

namespace {

QStringList describeType(const DeviceType& type, const QString& currency)
{
    const auto money = [&](double amount) { return formatMoneyExact(amount, currency); };
    const StorageTraits& storage = type.storage;
    if (type.kind == DeviceKind::Storage) {
        return {type.name,
                kindLabel(type.kind),
                Text::tr("up to %1 kW, %2 kWh").arg(formatValue(storage.maxKw), formatValue(storage.maxKwh)),
                Text::tr("%1/kW + %2/kWh").arg(money(storage.costPerKw), money(storage.costPerKwh)),
                Text::tr("%1/kW").arg(money(storage.upkeepPerKwYear)),
                formatValue(type.lifetimeYears)};
    }
    return {type.name,
            kindLabel(type.kind),
            sitsOnLine(type.kind) ? QString() : formatQuantity(type.unitSize, sizeUnit(type.kind)),
            money(type.costPerUnit),
            money(type.upkeepPerUnitYear),
            formatValue(type.lifetimeYears)};
}

/// What becomes of the study's types that the table does not name.
enum class Others { Keep, RemoveOfTheseKinds, RemoveAll };

/// Returns the names of the types that it removed or replaced.
QStringList takeTypes(Inputs& inputs, const Catalog& types, Others others)
{
    QStringList gone;
    for (int row = count(inputs.catalog) - 1; row >= 0; --row) {
        const DeviceType old = inputs.catalog[row];
        const DeviceType* again = findNamed(types, old.name);
        const bool ofTheseKinds = std::ranges::count(types, old.kind, &DeviceType::kind) > 0;
        if (again != nullptr && again->kind == old.kind) {
            inputs.catalog[row] = *again;
        } else if (again != nullptr || others == Others::RemoveAll ||
                   (others == Others::RemoveOfTheseKinds && ofTheseKinds)) {
            removeWithDependents(inputs, section(QStringLiteral("catalog")), row);
        } else {
            continue;
        }
        gone.prepend(old.name);
    }
    for (const DeviceType& type : types) {
        if (findNamed(inputs.catalog, type.name) == nullptr) {
            inputs.catalog.push_back(type);
        }
    }
    return gone;
}

class CatalogDialog : public ImportDialog {
public:
    CatalogDialog(Inputs present, QWidget* parent)
        : ImportDialog(Text::tr("Import a catalog"), tableFilter(), {}, parent), m_present(std::move(present)),
          m_kind(addChoice(Text::tr("&Kind, where not given"), "kind")),
          m_others(addChoice(Text::tr("The study's &other types"), "others")), m_mark(addDecimalMarkChoice()),
          m_table(new QTableWidget(0, 6, this))
    {
        m_kind->addItem(Text::tr("Automatic"));
        for (const DeviceKind kind : allDeviceKinds) {
            m_kind->addItem(kindLabel(kind));
        }
        m_others->addItems(
            {Text::tr("Keep them"), Text::tr("Remove those of these kinds"), Text::tr("Remove them all")});
        m_table->setHorizontalHeaderLabels({Text::tr("Name"), Text::tr("Kind"), Text::tr("Size"), Text::tr("Price"),
                                            Text::tr("Upkeep a year"), Text::tr("Lifetime (years)")});
        m_table->setEditTriggers(QAbstractItemView::NoEditTriggers);
        m_table->setFrameShape(QFrame::NoFrame);
        m_table->horizontalHeader()->setStretchLastSection(true);
        m_table->verticalHeader()->hide();
        preview().addTab(m_table, Text::tr("Types"));
        refresh();
    }

    void applyTo(Inputs& inputs) const { takeTypes(inputs, m_types, others()); }

private:
    [[nodiscard]] Others others() const { return static_cast<Others>(m_others->currentIndex()); }

    Reading prepare(bool /*afresh*/) override
    {
        const auto types = std::make_shared<Catalog>();
        const int kind = m_kind->currentIndex();
        return {[types, kind, from = source(), mark = chosenMark(*m_mark), present = m_present, others = others()] {
                    const io::ImportedCatalog read =
                        io::catalogFromTables(io::readTables(from.bytes(), from.name()),
                                              kind > 0 ? std::optional(allDeviceKinds[kind - 1]) : std::nullopt, mark);
                    *types = read.types;
                    return summaryOf(read, present, others);
                },
                [this, types](const io::ImportQuestion* /*question*/) { showTypes(*types); }};
    }

    static Summary summaryOf(const io::ImportedCatalog& read, const Inputs& present, Others others)
    {
        Summary summary{read.types.size() == 1 ? Text::tr("1 type of device.")
                                               : Text::tr("%1 types of device.").arg(count(read.types)),
                        {},
                        read.assumed,
                        read.leftOut,
                        {}};
        summary.assumed += Text::tr("Prices are in the study's currency, %1.").arg(present.economics.currency);
        Inputs trial = present;
        if (const QStringList gone = takeTypes(trial, read.types, others); !gone.isEmpty()) {
            summary.findings += Text::tr("Replaced or removed: %1.").arg(gone.join(", "));
        }
        if (trial.existing != present.existing || trial.pinned != present.pinned) {
            summary.warning = Text::tr("The existing and pinned devices of the removed types go with them.");
        }
        return summary;
    }

    void showTypes(const Catalog& types)
    {
        m_types = types;
        m_table->setRowCount(count(types));
        for (int row = 0; row < count(types); ++row) {
            const QStringList cells = describeType(types[row], m_present.economics.currency);
            for (int column = 0; column < cells.size(); ++column) {
                m_table->setItem(row, column, new QTableWidgetItem(cells[column]));
            }
        }
        m_table->resizeColumnsToContents();
    }

    Inputs m_present;
    QComboBox* m_kind;
    QComboBox* m_others;
    QComboBox* m_mark;
    QTableWidget* m_table;
    Catalog m_types;
};

} // namespace

void importCatalog(Document& document, QWidget* parent)
{
    CatalogDialog dialog(document.inputs(), parent);
    if (dialog.editIfAccepted(document, [&](Inputs& inputs) { dialog.applyTo(inputs); })) {
        emit document.editorRequested(QStringLiteral("catalog"), -1, {});
    }
}

} // namespace feederplan::ui
