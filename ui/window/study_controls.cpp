#include "ui/window/study_controls.h"

#include "core/study/text.h"
#include "ui/diagram/diagram_canvas.h"
#include "ui/theme/format.h"
#include "ui/theme/icons.h"
#include "ui/theme/widgets.h"
#include "ui/window/workspace.h"

#include <QComboBox>
#include <QLabel>
#include <QMenu>
#include <QPushButton>
#include <QToolBar>
#include <QToolButton>

namespace feederplan::ui {
namespace {

void addGap(QToolBar& bar, int width, QSizePolicy::Policy policy = QSizePolicy::Fixed)
{
    auto* gap = new QWidget(&bar);
    gap->setMinimumWidth(width);
    gap->setSizePolicy(policy, QSizePolicy::Preferred);
    bar.addWidget(gap);
}

void addVariantBox(QToolBar& bar, Document& document)
{
    auto* box = new QComboBox(&bar);
    box->setObjectName(QStringLiteral("variant"));
    box->setAccessibleName(Text::tr("Variant"));
    box->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    box->setMinimumContentsLength(14);
    bar.addWidget(plainLabel(Text::tr("Variant"), &bar));
    addGap(bar, 4);
    bar.addWidget(box);
    QObject::connect(box, &QComboBox::activated, &document, &Document::setVariantIndex);
    QObject::connect(&document, &Document::variantsChanged, box, [box, &document] {
        box->clear();
        for (const Variant& variant : document.study().variants) {
            box->addItem(variant.name);
        }
        box->setCurrentIndex(document.variantIndex());
    });
}

} // namespace

void addLabelled(QToolBar& bar, QAction& action)
{
    bar.addAction(&action);
    auto* button = qobject_cast<QToolButton*>(bar.widgetForAction(&action));
    button->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    button->setObjectName(action.objectName() + QStringLiteral("Button"));
}

void addDeviceButton(QToolBar& bar, Workspace& workspace)
{
    DiagramCanvas& canvas = workspace.canvas();
    QToolButton* button = textButton("pv", Text::tr("Device"), &bar);
    button->setToolTip(Text::tr("Pick a type from the catalog, then click where it goes"));
    button->setCheckable(true);
    button->setFocusPolicy(Qt::NoFocus);
    button->setPopupMode(QToolButton::InstantPopup);
    auto* menu = new QMenu(button);
    button->setMenu(menu);
    bar.addWidget(button);
    QObject::connect(&canvas, &DiagramCanvas::toolChanged, button,
                     [button, &canvas] { button->setChecked(canvas.tool() == Tool::Device); });
    QObject::connect(menu, &QMenu::aboutToShow, &canvas, [menu, &canvas, &workspace] {
        menu->clear();
        for (const DeviceType& type : canvas.document().inputs().catalog) {
            menu->addAction(deviceIcon(type.kind), plainMenuText(type.name), &canvas,
                            [&canvas, &workspace, name = type.name] {
                                workspace.enterPage(0);
                                canvas.useDeviceType(name);
                            });
        }
        menu->addSeparator();
        menu->addAction(icon("catalog"), Text::tr("Edit the catalog"), &canvas,
                        [&canvas] { emit canvas.document().editorRequested(QStringLiteral("catalog"), -1, {}); });
    });
}

void addStudyControls(QToolBar& bar, Document& document, QAction& solve, QAction& solveAll, QAction& report)
{
    addGap(bar, 8, QSizePolicy::Expanding);
    addVariantBox(bar, document);
    addGap(bar, 6);
    QPushButton* button = primaryButton("solve", solve.iconText(), &bar);
    button->setObjectName(QStringLiteral("solveButton"));
    button->setToolTip(solve.toolTip());
    QObject::connect(button, &QPushButton::clicked, &solve, &QAction::trigger);
    bar.addWidget(button);
    addGap(bar, 2);
    solveAll.setIconText(Text::tr("Solve all"));
    addLabelled(bar, solveAll);
    bar.addSeparator();
    report.setIconText(Text::tr("Report"));
    addLabelled(bar, report);
    addGap(bar, 2);
}

} // namespace feederplan::ui
