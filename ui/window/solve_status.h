#pragma once

#include <QWidget>

class QLabel;
class QProgressBar;
class QPushButton;

namespace feederplan::ui {

class Document;
class SolveQueue;

/// The status bar's line: the running solve with its progress and Cancel, or else how the current variant stands.
class SolveStatus : public QWidget {
    Q_OBJECT

public:
    SolveStatus(Document& document, SolveQueue& queue, QWidget* parent = nullptr);

private:
    void refresh();
    [[nodiscard]] QString runningText() const;
    [[nodiscard]] QString restingText() const;

    Document& m_document;
    SolveQueue& m_queue;
    QLabel* m_text;
    QProgressBar* m_bar;
    QPushButton* m_cancel;
};

} // namespace feederplan::ui
