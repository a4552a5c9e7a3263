#pragma once

class QAction;
class QToolBar;

// The toolbar's parts that are more than an icon.
namespace feederplan::ui {

class Document;
class Workspace;

/// A button with its text beside its icon.
void addLabelled(QToolBar& bar, QAction& action);

/// A menu of the catalog's types, one of which is then placed by clicking.
void addDeviceButton(QToolBar& bar, Workspace& workspace);

/// The right end: the current variant, Solve and Report.
void addStudyControls(QToolBar& bar, Document& document, QAction& solve, QAction& solveAll, QAction& report);

} // namespace feederplan::ui
