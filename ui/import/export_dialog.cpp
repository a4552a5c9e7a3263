#include "core/io/feeder_export.h"
#include "core/powerflow/replay.h"
#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/document/document.h"
#include "ui/import/import.h"
#include "ui/plots/file_choice.h"
#include "ui/theme/format.h"
#include "ui/theme/widgets.h"

#include <QComboBox>
#include <QDialog>
#include <QDialogButtonBox>
#include <QFileInfo>
#include <QFormLayout>
#include <QLabel>

namespace feederplan::ui {

namespace {

/// A period of the result, -1 for the feeder without the plan, or nothing where the user cancels.
std::optional<int> askMoment(const Document& document, const Result& result, const std::vector<Period>& periods,
                             QWidget* parent)
{
    QDialog dialog(parent);
    dialog.setWindowTitle(Text::tr("Export the feeder"));
    dialog.setObjectName("exportDialog");
    auto* moment = new QComboBox(&dialog);
    const auto lateAndHigh = [](const Period& period) { return std::pair(period.year, period.loadFactor); };
    const int peak = static_cast<int>(std::ranges::max_element(periods, {}, lateAndHigh) - periods.begin());
    const int shown = document.isOutOfDate() ? peak : std::min(document.period(), count(periods) - 1);
    moment->addItem(
        Text::tr("With the plan, at the highest load: %1").arg(describePeriod(*result.inputs, periods[peak])), peak);
    if (shown != peak) {
        moment->addItem(
            Text::tr("With the plan, at the time shown: %1").arg(describePeriod(*result.inputs, periods[shown])),
            shown);
        moment->setCurrentIndex(1);
    }
    moment->addItem(Text::tr("Without the plan, at nominal load"), -1);
    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Ok | QDialogButtonBox::Cancel, &dialog);
    QObject::connect(buttons, &QDialogButtonBox::accepted, &dialog, &QDialog::accept);
    QObject::connect(buttons, &QDialogButtonBox::rejected, &dialog, &QDialog::reject);
    QString hint = Text::tr("A power flow case holds one moment. Devices are written as generators with their output "
                            "at that time. For another time, choose it under the diagram first.");
    if (document.isOutOfDate()) {
        hint += u' ' + Text::tr("The plan is out of date, and is written on the feeder that it was made for.");
    }
    auto* form = new QFormLayout(&dialog);
    form->addRow(Text::tr("&Feeder"), moment);
    form->addRow(hintLabel(hint, &dialog));
    form->addRow(buttons);
    return dialog.exec() == QDialog::Accepted ? std::optional(moment->currentData().toInt()) : std::nullopt;
}

} // namespace

void exportFeeder(Document& document, QWidget* parent)
{
    const QString title = Text::tr("Export the feeder");
    const auto result = document.result();
    const std::vector<Period> periods = result ? operatingPeriods(*result->inputs) : std::vector<Period>();
    const auto period = periods.empty() ? std::optional(-1) : askMoment(document, *result, periods, parent);
    if (!period) {
        return;
    }
    const QString name =
        document.filePath().isEmpty() ? QStringLiteral("feeder") : QFileInfo(document.filePath()).completeBaseName();
    const QString path = askSavePath(parent, title, QString(name).replace(u'-', u'_') + ".m",
                                     {Text::tr("MATPOWER case (*.m)"), Text::tr("OpenDSS script (*.dss)")});
    if (path.isEmpty()) {
        return;
    }
    try {
        const powerflow::Snapshot snapshot =
            *period < 0 ? powerflow::nominalSnapshot(document.inputs())
                        : powerflow::snapshotOf(*result->inputs, periods, result->planned, *period);
        const Feeder feeder = io::frozen(snapshot);
        io::writeFeeder(feeder, QFileInfo(path).completeBaseName(), path);
        const powerflow::Flow flow = powerflow::solveFlow(feeder);
        const QString written = Text::tr("Wrote %1.").arg(QFileInfo(path).fileName());
        emit document.notice(
            !flow.converged ? written
                            : Text::tr("%1 Its power flow has a loss of %2, and a lowest voltage of %3.")
                                  .arg(written, formatQuantity(flow.lossKw, "kW"), formatVoltage(flow.minVoltagePu)));
    } catch (const InputError& error) {
        showFailure(parent, title, error.message());
    }
}

} // namespace feederplan::ui
