#pragma once

#include "ui/editors/editor_page.h"

namespace feederplan::ui {

/// The days of operation: their values step by step beside a plot, and their weights.
class ProfilesPage : public EditorPage {
    Q_OBJECT

public:
    explicit ProfilesPage(Document& document, QWidget* parent = nullptr);

    void reveal(const Section& section, int row, const QString& key) override;
};

} // namespace feederplan::ui
