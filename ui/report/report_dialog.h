#pragma once

#include "ui/report/report.h"

class QWidget;

namespace feederplan::ui {

class Document;

/// Opens the preview of the current variant's report, from which it is saved or printed.
/// The dialog is named "reportDialog", is modal to `parent`'s window, and deletes itself.
void showReportDialog(Document& document, QWidget* parent, const std::vector<ReportSection>& extraSections = {});

} // namespace feederplan::ui
