#pragma once

#include <QTextBrowser>

namespace feederplan::ui {

struct ManualPage;

/// Shows one page of the manual, styled for the palette, with its pictures fitted to the width.
class PageBrowser : public QTextBrowser {
    Q_OBJECT

public:
    enum class Fit { Page, Narrow };

    explicit PageBrowser(QWidget* parent, Fit fit = Fit::Page);

    /// An empty or unknown anchor shows its top.
    void showPage(const ManualPage& page, const QString& anchor);
    /// Marks each occurrence of the words.
    void markWords(const QStringList& words);

protected:
    void changeEvent(QEvent* event) override;
    void resizeEvent(QResizeEvent* event) override;

private:
    void load();
    void fitPictures();

    const Fit m_fit;
    QString m_markdown;
    QStringList m_marked;
};

} // namespace feederplan::ui
