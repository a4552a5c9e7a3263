#pragma once

#include "ui/diagram/diagram_canvas.h"

class QBoxLayout;
class QComboBox;
class QLineEdit;
class QStringListModel;

namespace feederplan::ui {

class Banner;

/// The canvas with its controls: colouring, before and after, find, zoom and time.
class DiagramPanel : public QWidget {
    Q_OBJECT

public:
    DiagramPanel(Document& document, DiagramHooks& hooks, QWidget* parent = nullptr);

    [[nodiscard]] DiagramCanvas& canvas() const { return *m_canvas; }
    /// Takes a strip for messages, to show above the canvas.
    void addBanner(Banner* banner);
    void startFinding();

private:
    void addColouringBox(QBoxLayout& row);
    void addStageButtons(QBoxLayout& row);
    void addFindAndZoom(QBoxLayout& row);
    void listColourings();
    void chooseColouring(int index);
    void followOverlay();
    void followInputs();
    void find(const QString& text);
    void showMenu(const Hit& hit, const QPoint& point);

    Document& m_document;
    DiagramHooks& m_hooks;
    DiagramCanvas* m_canvas;
    QComboBox* m_colouring;
    QLineEdit* m_find;
    QStringListModel* m_names;
    QBoxLayout* m_banners;
    Banner* m_overlayBanner;
    std::shared_ptr<const Inputs> m_overlayInputs;
    int m_chosenExtra = -1;
};

} // namespace feederplan::ui
