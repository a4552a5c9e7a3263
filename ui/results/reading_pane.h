#pragma once

#include <QTextBrowser>

#include <functional>

namespace feederplan::ui {

struct Colours;

/// Text to read and copy, written again in the new colours when the palette changes.
class ReadingPane : public QTextBrowser {
    Q_OBJECT

public:
    explicit ReadingPane(QWidget* parent);

    /// `write` gives HTML, in which it must escape all plain text.
    void setWriter(std::function<QString(const Colours&)> write);

protected:
    void changeEvent(QEvent* event) override;

private:
    void rewrite();

    std::function<QString(const Colours&)> m_write;
    QString m_html;
};

/// A paragraph of HTML that shows plain text.
QString htmlParagraph(const QString& text, const QColor& colour, const QString& style = {});

} // namespace feederplan::ui
