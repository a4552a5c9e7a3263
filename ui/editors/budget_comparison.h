#pragma once

class QWidget;

namespace feederplan::ui {

class Document;

/// Asks for a budget and several amounts, and makes a variant for each in one step of undo. False if cancelled.
bool addBudgetVariants(Document& document, QWidget* parent);

} // namespace feederplan::ui
