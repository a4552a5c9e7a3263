#pragma once

#include "ui/window/side_list.h"

namespace feederplan::ui {

class Document;
class SolveQueue;

/// The variants, each with how it stands and what its plan costs.
class VariantList : public SideList {
    Q_OBJECT

public:
    VariantList(Document& document, SolveQueue& queue, QWidget* parent);

    /// Copies the current variant, and lets the user name the copy.
    void addVariant();
    void renameCurrent();
    void removeCurrent();
    /// Up to five rows, since the devices under it can better afford to scroll.
    [[nodiscard]] QSize minimumSizeHint() const override;

protected:
    void changeEvent(QEvent* event) override;

private:
    void refresh();
    void describe(QListWidgetItem& entry, int variant) const;
    void rename(const QListWidgetItem* entry);

    Document& m_document;
    SolveQueue& m_queue;
    bool m_refreshing = false;
};

} // namespace feederplan::ui
