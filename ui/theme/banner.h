#pragma once

#include <QWidget>

#include <functional>

class QBoxLayout;
class QLabel;
class QPushButton;

namespace feederplan::ui {

/// A tinted strip with a message in plain text, and buttons that answer it. It is hidden while it has no message.
class Banner : public QWidget {
    Q_OBJECT

public:
    enum class Tone { Info, Warning, Error };

    explicit Banner(QWidget* parent = nullptr);

    void setMessage(const QString& text, Tone tone = Tone::Info);
    [[nodiscard]] QString message() const;
    QPushButton* addButton(const QString& text, const std::function<void()>& clicked);

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    QBoxLayout* m_row;
    QLabel* m_label;
    Tone m_tone = Tone::Info;
};

} // namespace feederplan::ui
