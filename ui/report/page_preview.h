#pragma once

#include "ui/report/pages.h"

#include <QAbstractScrollArea>
#include <QImage>

#include <map>

namespace feederplan::ui {

/// Pages one below the other. Each is drawn when it first comes into view.
class PagePreview : public QAbstractScrollArea {
    Q_OBJECT

public:
    explicit PagePreview(QWidget* parent = nullptr);

    void setPages(std::vector<Page> pages);
    [[nodiscard]] const std::vector<Page>& pages() const { return m_pages; }
    /// The page in the middle of the view, from 0.
    [[nodiscard]] int currentPage() const;
    void zoomBy(double factor);
    void fitWidth();

signals:
    /// `currentPage()` may be another one.
    void scrolled();

protected:
    void paintEvent(QPaintEvent* event) override;
    void resizeEvent(QResizeEvent* event) override;
    void wheelEvent(QWheelEvent* event) override;
    void scrollContentsBy(int dx, int dy) override;

private:
    void arrange();

    std::vector<Page> m_pages;
    std::vector<QRect> m_places; ///< Before scrolling.
    std::map<int, QImage> m_images;
    double m_zoom = 1; ///< Relative to the width of the view.
};

} // namespace feederplan::ui
