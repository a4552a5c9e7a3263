#include "ui/window/sidebar.h"

#include "ui/diagram/diagram_canvas.h"
#include "ui/theme/icons.h"
#include "ui/theme/widgets.h"
#include "ui/window/device_palette.h"
#include "ui/window/variant_list.h"

#include <QBoxLayout>
#include <QComboBox>
#include <QLabel>
#include <QToolButton>

namespace feederplan::ui {

Sidebar::Sidebar(DiagramCanvas& canvas, SolveQueue& queue, const std::vector<PageEntry>& editors, QWidget* parent)
    : QWidget(parent), m_pages(new SideList(this)), m_variants(new VariantList(canvas.document(), queue, this))
{
    setMinimumWidth(fontMetrics().horizontalAdvance(u'x') * 22);
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins(6, 6, 6, 6);
    column->setSpacing(2);
    const auto addHeading = [&](const QString& text, QWidget* control) {
        QLabel* label = headingLabel(text, this, 0.92);
        label->setForegroundRole(QPalette::PlaceholderText);
        auto* row = new QHBoxLayout;
        row->setContentsMargins(8, 8, 0, 0);
        row->addWidget(label, 1);
        row->addWidget(control);
        column->addLayout(row);
    };

    m_pages->setObjectName(QStringLiteral("pages"));
    m_pages->setAccessibleName(tr("Pages of the study"));
    new QListWidgetItem(icon("diagram"), tr("Diagram"), m_pages);
    for (const PageEntry& entry : editors) {
        new QListWidgetItem(icon(entry.key), entry.title, m_pages);
    }
    m_pages->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    column->addWidget(m_pages);

    QToolButton* add = iconButton("add", tr("New variant, as a copy of the current one"), this);
    add->setObjectName(QStringLiteral("addVariant"));
    connect(add, &QToolButton::clicked, m_variants, &VariantList::addVariant);
    addHeading(tr("Variants"), add);
    column->addWidget(m_variants);

    auto* role = new QComboBox(this);
    role->addItems({tr("pinned"), tr("existing")});
    role->setAccessibleName(tr("Place devices as"));
    role->setToolTip(tr("A pinned device is bought in every plan. An existing one is there already."));
    connect(role, &QComboBox::activated, &canvas, [&canvas](int index) { canvas.setPlacesExisting(index == 1); });
    addHeading(tr("Place as"), role);
    auto* devices = new DevicePalette(canvas, this);
    connect(devices, &DevicePalette::picked, this, &Sidebar::diagramNeeded);
    column->addWidget(devices);
    column->addStretch(0);
}

} // namespace feederplan::ui
