#pragma once

#include "ui/plots/table.h"

#include <QWidget>

namespace feederplan::ui {

/// Headline numbers as a grid of cards, in as many columns as suit its shape.
class FigureCards : public QWidget {
    Q_OBJECT

public:
    explicit FigureCards(QWidget* parent = nullptr);

    void setFigures(std::vector<Figure> figures);
    [[nodiscard]] const std::vector<Figure>& figures() const { return m_figures; }
    [[nodiscard]] QRectF cardRect(int index) const;

    [[nodiscard]] QSize sizeHint() const override;

protected:
    bool event(QEvent* event) override;
    void paintEvent(QPaintEvent* event) override;

private:
    std::vector<Figure> m_figures;
};

} // namespace feederplan::ui
