#pragma once

#include "ui/diagram/scene.h"

#include <QWidget>

class QBoxLayout;
class QCheckBox;

namespace feederplan::ui {

class Document;

/// The devices at a bus or line, and the types that the planner may put there.
class SiteDevices : public QWidget {
    Q_OBJECT

public:
    explicit SiteDevices(Document& document, QWidget* parent = nullptr);

    /// Devices are listed for one site only. "May host" covers them all.
    void showSites(const QStringList& sites, bool lines);

private:
    /// A device, and its row among the existing or the pinned ones.
    using Listed = std::pair<Badge, int>;

    [[nodiscard]] std::vector<Listed> devicesHere() const;
    void rebuild(const std::vector<Listed>& devices, const std::vector<const DeviceType*>& types);
    void addDevice(QBoxLayout& column, const Listed& listed);
    void allow(const QString& type, bool allowed);

    Document& m_document;
    QStringList m_sites;
    bool m_lines = false;
    QWidget* m_content = nullptr;
    QStringList m_signature; ///< What the widgets were built for.
    std::vector<QCheckBox*> m_boxes;
};

} // namespace feederplan::ui
