#pragma once

#include <QLabel>
#include <QTimer>

namespace feederplan::ui {

/// A remark that floats above the bottom of its parent for as long as it takes to read. Clicks pass through it.
class Toast : public QLabel {
    Q_OBJECT

public:
    explicit Toast(QWidget* parent);

    void announce(const QString& text);

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    QTimer m_timer;
};

} // namespace feederplan::ui
