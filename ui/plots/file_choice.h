#pragma once

#include <QStringList>

class QWidget;

namespace feederplan::ui {

/// Where every file dialog starts: the folder of the last file that was opened, imported or written.
QString lastFolder();
void rememberFolderOf(const QString& path);

/// Empty where the user cancels.
QString askOpenPath(QWidget* parent, const QString& title, const QString& filter);

/// Asks where to save an export, starting in the folder of the last one. Empty where the user cancels.
/// `filters` read "PDF (*.pdf)", and a name without an extension gets that of the chosen one.
QString askSavePath(QWidget* parent, const QString& title, const QString& suggestedName, const QStringList& filters);

/// Shows why an export failed, as plain text.
void showFailure(QWidget* parent, const QString& title, const QString& message);

} // namespace feederplan::ui
