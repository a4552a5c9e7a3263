#pragma once

#include "core/study/fields.h"

#include <QWidget>

class QGridLayout;
class QLabel;
class QToolButton;

namespace feederplan::ui {

class Document;

/// The fields of one row of a section, or of several at once. Each widget is named "path.key".
class SectionForm : public QWidget {
    Q_OBJECT

public:
    struct Options {
        bool withHelp = false; ///< Each field's help stands beside it, where there is room.
        QStringList leftOut;   ///< Keys.
    };

    SectionForm(Document& document, const Section& section, Options options, QWidget* parent = nullptr);

    /// A section that is not a list shows its one row from the start.
    void showRows(std::vector<int> rows);
    /// Unfolds the field where needed. An empty key means the first that is not a name.
    void focusField(const QString& key);
    [[nodiscard]] const Section& shownSection() const { return m_section; }

protected:
    void showEvent(QShowEvent* event) override;
    void resizeEvent(QResizeEvent* event) override;
    void changeEvent(QEvent* event) override;

private:
    struct Entry {
        int field = 0;
        QLabel* label = nullptr;
        QWidget* editor = nullptr;
        QLabel* unit = nullptr;
        QLabel* help = nullptr;
        QLabel* refusal = nullptr;
    };

    void addEntry(int field);
    QWidget* createEditor(int field);
    void enter(int field, const QString& text);
    void pickNames(int field);
    void refresh();
    void showValue(const Entry& entry);
    void showRefusal(const Entry& entry, const QString& message);
    [[nodiscard]] bool differsFromBase(int field) const;

    Document& m_document;
    const Section& m_section;
    Options m_options;
    QGridLayout* m_grid;
    QToolButton* m_more;
    std::vector<Entry> m_entries;
    std::vector<int> m_rows;
    bool m_entering = false;
    bool m_helpFits = true;
};

/// `content` in a frameless area that scrolls up and down.
QWidget* scrolling(QWidget* content, QWidget* parent);

} // namespace feederplan::ui
