#include "ui/plots/file_choice.h"

#include <QFileDialog>
#include <QMessageBox>
#include <QRegularExpression>
#include <QSettings>

namespace feederplan::ui {

QString askSavePath(QWidget* parent, const QString& title, const QString& suggestedName, const QStringList& filters)
{
    static const QRegularExpression unfit(QStringLiteral(R"([/\\:*?"<>|.\x00-\x1f]+)"));
    const QString folderKey = QStringLiteral("exports/folder");
    QFileDialog dialog(parent, title, QSettings().value(folderKey).toString());
    const auto takeSuffix = [&dialog](const QString& filter) {
        dialog.setDefaultSuffix(filter.section(QLatin1String("*."), 1, 1).remove(u')').trimmed());
    };
    dialog.setAcceptMode(QFileDialog::AcceptSave);
    dialog.setNameFilters(filters);
    takeSuffix(filters.front());
    QObject::connect(&dialog, &QFileDialog::filterSelected, &dialog, takeSuffix);
    dialog.selectFile(QString(suggestedName).replace(unfit, QStringLiteral(" ")).simplified().left(100));
    if (dialog.exec() != QDialog::Accepted || dialog.selectedFiles().isEmpty()) {
        return {};
    }
    const QString path = dialog.selectedFiles().constFirst();
    QSettings().setValue(folderKey, QFileInfo(path).absolutePath());
    return path;
}

void showFailure(QWidget* parent, const QString& title, const QString& message)
{
    auto* box = new QMessageBox(QMessageBox::Warning, title, message, QMessageBox::Ok, parent);
    box->setTextFormat(Qt::PlainText);
    box->setAttribute(Qt::WA_DeleteOnClose);
    box->open();
}

} // namespace feederplan::ui
