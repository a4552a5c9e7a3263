#pragma once

#include <QListWidget>

namespace feederplan::ui {

class Document;

/// What is wrong with the current inputs. A click on an entry goes to its place.
class ProblemsView : public QListWidget {
    Q_OBJECT

public:
    explicit ProblemsView(Document& document, QWidget* parent = nullptr);

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    void refresh();
    void visit(const QListWidgetItem* entry);

    Document& m_document;
};

} // namespace feederplan::ui
