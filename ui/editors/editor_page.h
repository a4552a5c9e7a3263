#pragma once

#include "core/study/fields.h"

#include <QWidget>

class QAction;
class QBoxLayout;

namespace feederplan::ui {

class Document;

/// One of the pages on which a study is edited.
class EditorPage : public QWidget {
    Q_OBJECT

public:
    /// With a title, and a line that says what the page is for.
    EditorPage(const QString& title, const QString& purpose, QWidget* parent = nullptr);

    /// A button at the right of the title.
    void addTool(QAction* action);
    /// Goes to a field, through the table or form of that section which the page holds.
    virtual void reveal(const Section& section, int row, const QString& key);

protected:
    [[nodiscard]] QBoxLayout& column() const { return *m_column; }
    void addToHeading(QWidget* control);
    /// Switches the tabs that `widget` lies under.
    void bringUp(QWidget* widget);

private:
    QBoxLayout* m_column;
    QBoxLayout* m_heading;
};

/// Tables under tabs, or forms one below the other, straight from the table of fields.
EditorPage* createSectionsPage(Document& document, const QString& title, const QString& purpose,
                               const QStringList& paths);

} // namespace feederplan::ui
