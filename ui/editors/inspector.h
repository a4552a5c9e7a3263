#pragma once

#include "ui/diagram/readings.h"

#include <QWidget>

class QVBoxLayout;
class QLabel;

namespace feederplan::ui {

class Document;
class SectionForm;
class SiteDevices;

/// The selection's fields beside its live power flow, or the whole feeder's flow while nothing is selected.
class Inspector : public QWidget {
    Q_OBJECT

public:
    explicit Inspector(Document& document, QWidget* parent = nullptr);

    void focusFirstField();

protected:
    void showEvent(QShowEvent* event) override;
    void changeEvent(QEvent* event) override;

private:
    /// A form under a heading, for what is attached to a bus.
    struct Part {
        QWidget* frame = nullptr;
        SectionForm* form = nullptr;
    };

    Part createPart(const QString& path, const QString& heading, QWidget* parent);
    void refresh();
    void showOverview();
    void showHeading(const std::vector<int>& buses, const std::vector<int>& lines);
    void showReadings(const std::vector<Reading>& readings);

    Document& m_document;
    QLabel* m_title;
    QLabel* m_subtitle;
    QVBoxLayout* m_readings;
    std::vector<std::pair<QLabel*, QLabel*>> m_readingLabels;
    QLabel* m_hint;
    QLabel* m_defaults;
    SectionForm* m_bus;
    SectionForm* m_line;
    Part m_source;
    Part m_infeed;
    SiteDevices* m_devices;
};

} // namespace feederplan::ui
