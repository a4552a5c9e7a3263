#include "ui/plots/file_choice.h"

#include "core/study/text.h"

#include <QFileDialog>
#include <QMessageBox>
#include <QRegularExpression>
#include <QSettings>

namespace feederplan::ui {

namespace {

constexpr auto folderKey = "files/folder";

} // namespace

QString lastFolder()
{
    const QString folder = QSettings().value(folderKey).toString();
    return !folder.isEmpty() && QFileInfo::exists(folder) ? folder : QDir::homePath();
}

void rememberFolderOf(const QString& path)
{
    if (!path.isEmpty()) {
        QSettings().setValue(folderKey, QFileInfo(path).absolutePath());
    }
}

QString askOpenPath(QWidget* parent, const QString& title, const QString& filter)
{
    QString path = QFileDialog::getOpenFileName(parent, title, lastFolder(), filter + ";;" + Text::tr("All files (*)"));
    rememberFolderOf(path);
    return path;
}

QString askSavePath(QWidget* parent, const QString& title, const QString& suggestedName, const QStringList& filters)
{
    static const QRegularExpression unfit(QStringLiteral(R"([/\\:*?"<>|.\x00-\x1f]+)"));
    QFileDialog dialog(parent, title, lastFolder());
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
    QString path = dialog.selectedFiles().constFirst();
    // "Feeder 12.66 kV" has a suffix as far as the dialog is concerned.
    if (!filters.join(u' ').contains(QStringLiteral("*.%1)").arg(QFileInfo(path).suffix()), Qt::CaseInsensitive)) {
        path += u'.' + dialog.defaultSuffix();
        if (QFile::exists(path) &&
            QMessageBox::question(parent, title, Text::tr("A file of that name exists. Replace it?")) !=
                QMessageBox::Yes) {
            return {};
        }
    }
    rememberFolderOf(path);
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
