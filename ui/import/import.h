#pragma once

#include "core/study/study.h"

class QWidget;

namespace feederplan::ui {

class Document;

/// Shows a feeder file with its summary and choices, and makes a study of it. An empty path asks for the file.
/// Returns nothing where the user cancels. A time series, given by mistake or dropped, goes to the profiles of `open`.
std::optional<Study> importFeeder(QWidget* parent, const QString& path = {}, Document* open = nullptr);
std::optional<Study> importFeederFromClipboard(QWidget* parent);

/// Each asks for a file, shows what it holds, and changes the study in one step of undo.
void replaceFeeder(Document& document, QWidget* parent);
void importProfiles(Document& document, QWidget* parent, const QString& path = {});
void importCatalog(Document& document, QWidget* parent);

/// Writes the feeder as MATPOWER or OpenDSS: as it stands, or with the plan at a moment of the result.
void exportFeeder(Document& document, QWidget* parent);

} // namespace feederplan::ui
