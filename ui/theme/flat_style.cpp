#include "ui/theme/flat_style.h"

#include "ui/theme/icons.h"
#include "ui/theme/theme.h"

#include <QGuiApplication>
#include <QPainter>
#include <QStyleOption>

#include <optional>

namespace feederplan::ui {
namespace {

bool has(const QStyleOption& option, QStyle::StateFlag flag)
{
    return option.state.testFlag(flag);
}

bool hasKeyboardFocus(const QStyleOption& option)
{
    return has(option, QStyle::State_HasFocus) && has(option, QStyle::State_KeyboardFocusChange);
}

QColor outlineOf(const QStyleOption& option)
{
    return mix(option.palette.window().color(), option.palette.windowText().color(), 0.26);
}

void drawRounded(QPainter& painter, const QRectF& area, const QColor& fill, const QColor& outline, double radius = 4)
{
    painter.save();
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setPen(outline.isValid() ? QPen(outline) : QPen(Qt::NoPen));
    painter.setBrush(fill);
    painter.drawRoundedRect(area.adjusted(0.5, 0.5, -0.5, -0.5), radius, radius);
    painter.restore();
}

void drawStroke(QPainter& painter, const QPolygonF& points, const QColor& colour, double width)
{
    painter.save();
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setPen(QPen(colour, width, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
    painter.drawPolyline(points);
    painter.restore();
}

void drawChevron(QPainter& painter, const QStyleOption& option, const QPointF& middle)
{
    drawStroke(painter, QPolygonF({{-3.5, -1.5}, {0, 2}, {3.5, -1.5}}).translated(middle),
               withAlpha(option.palette.buttonText().color(), 0.7), 1.4);
}

void drawTrack(QPainter& painter, const QRectF& area, double fraction, const Colours& colours)
{
    const double filled = std::max(area.height(), std::clamp(fraction, 0.0, 1.0) * area.width());
    drawRounded(painter, area, withAlpha(colours.text, 0.16), {}, area.height() / 2);
    drawRounded(painter, {area.topLeft(), QSizeF(filled, area.height())}, colours.accent, {}, area.height() / 2);
}

/// A selected cell of a table or list is drawn as if it were not, and then tinted, so that its icons and colours still
/// show.
std::optional<QStyleOptionViewItem> unselectedCell(const QStyleOption* option, const QWidget* widget)
{
    const auto* item = qstyleoption_cast<const QStyleOptionViewItem*>(option);
    if (item == nullptr || !has(*item, QStyle::State_Selected) || widget == nullptr ||
        !widget->inherits("QAbstractItemView")) {
        return std::nullopt;
    }
    QStyleOptionViewItem cell = *item;
    cell.state.setFlag(QStyle::State_Selected, false);
    return cell;
}

bool isPrimary(const QStyleOption* option)
{
    const auto* button = qstyleoption_cast<const QStyleOptionButton*>(option);
    return button != nullptr && button->features.testFlag(QStyleOptionButton::DefaultButton) &&
           has(*option, QStyle::State_Enabled);
}

void drawButton(QPainter& painter, const QStyleOption& option)
{
    const Colours colours(option.palette);
    const bool primary = isPrimary(&option);
    const bool hovered = has(option, QStyle::State_MouseOver) && has(option, QStyle::State_Enabled);
    QColor fill = primary ? colours.accent : option.palette.button().color();
    QColor outline = primary ? colours.accent : outlineOf(option);
    if (has(option, QStyle::State_AutoRaise)) {
        fill = withAlpha(colours.text, has(option, QStyle::State_Sunken) ? 0.16 : (hovered ? 0.09 : 0));
        outline = QColor();
    } else {
        fill = mix(fill, colours.text, has(option, QStyle::State_Sunken) ? 0.16 : (hovered ? 0.07 : 0));
    }
    if (has(option, QStyle::State_On)) {
        fill = withAlpha(colours.accent, hovered ? 0.28 : 0.2);
        outline = outline.isValid() ? colours.accent : outline;
    }
    if (hasKeyboardFocus(option)) {
        outline = primary ? colours.text : colours.accent;
    }
    drawRounded(painter, option.rect, fill, outline);
}

void drawCheckBox(QPainter& painter, const QStyleOption& option)
{
    const Colours colours(option.palette);
    const bool marked = has(option, QStyle::State_On) || has(option, QStyle::State_NoChange);
    const QColor ink = has(option, QStyle::State_Enabled) ? colours.accent : outlineOf(option);
    const QColor edge = marked ? ink : mix(colours.background, colours.text, 0.45);
    drawRounded(painter, option.rect, marked ? ink : colours.background, hasKeyboardFocus(option) ? colours.text : edge,
                3);
    const QPointF middle = QRectF(option.rect).center();
    if (has(option, QStyle::State_NoChange)) {
        drawStroke(painter, QPolygonF(QList<QPointF>{{-3, 0}, {3, 0}}).translated(middle), colours.background, 1.8);
    } else if (marked) {
        drawStroke(painter, QPolygonF({{-3.2, 0.2}, {-1, 2.6}, {3.3, -2.6}}).translated(middle), colours.background,
                   1.8);
    }
}

void drawTab(QPainter& painter, const QStyleOption& option)
{
    const Colours colours(option.palette);
    const QRect area = option.rect;
    if (has(option, QStyle::State_MouseOver)) {
        drawRounded(painter, area.adjusted(1, 3, -1, -4), withAlpha(colours.text, 0.07), {});
    }
    if (has(option, QStyle::State_Selected)) {
        painter.fillRect(area.left() + 5, area.bottom() - 2, area.width() - 10, 3, colours.accent);
    }
}

void drawEdges(QPainter& painter, const QStyleOption& option, Qt::Edges edges)
{
    const QRect area = option.rect;
    if (edges.testFlag(Qt::BottomEdge)) {
        painter.fillRect(area.left(), area.bottom(), area.width(), 1, option.palette.mid());
    }
    if (edges.testFlag(Qt::TopEdge)) {
        painter.fillRect(area.left(), area.top(), area.width(), 1, option.palette.mid());
    }
    if (edges.testFlag(Qt::RightEdge)) {
        painter.fillRect(area.right(), area.top(), 1, area.height(), option.palette.mid());
    }
}

} // namespace

FlatStyle::FlatStyle() : QProxyStyle(QStringLiteral("Fusion")) {}

void FlatStyle::drawPrimitive(PrimitiveElement element, const QStyleOption* option, QPainter* painter,
                              const QWidget* widget) const
{
    switch (element) {
    case PE_PanelButtonCommand:
    case PE_PanelButtonTool:
        drawButton(*painter, *option);
        break;
    case PE_IndicatorCheckBox:
    case PE_IndicatorItemViewItemCheck:
        drawCheckBox(*painter, *option);
        break;
    case PE_FrameLineEdit:
        drawRounded(*painter, option->rect, Qt::transparent,
                    has(*option, State_HasFocus) ? Colours(option->palette).accent : outlineOf(*option), 3);
        break;
    case PE_PanelItemViewRow:
        if (const auto cell = unselectedCell(option, widget)) {
            QProxyStyle::drawPrimitive(element, &*cell, painter, widget);
        } else {
            QProxyStyle::drawPrimitive(element, option, painter, widget);
        }
        break;
    case PE_FrameMenu:
        drawRounded(*painter, option->rect, Qt::transparent, outlineOf(*option), 0);
        break;
    case PE_FrameTabBarBase:
        drawEdges(*painter, *option, Qt::BottomEdge);
        break;
    case PE_PanelStatusBar:
        drawEdges(*painter, *option, Qt::TopEdge);
        break;
    case PE_FrameStatusBarItem:
        break;
    default:
        QProxyStyle::drawPrimitive(element, option, painter, widget);
    }
}

void FlatStyle::drawControl(ControlElement element, const QStyleOption* option, QPainter* painter,
                            const QWidget* widget) const
{
    if (element == CE_TabBarTabShape) {
        drawTab(*painter, *option);
    } else if (const auto cell = element == CE_ItemViewItem ? unselectedCell(option, widget) : std::nullopt) {
        QProxyStyle::drawControl(element, &*cell, painter, widget);
        painter->fillRect(option->rect, withAlpha(Colours(option->palette).accent, 0.22));
    } else if (element == CE_Splitter) {
        painter->fillRect(option->rect, option->palette.mid());
    } else if (const auto* item = qstyleoption_cast<const QStyleOptionMenuItem*>(option);
               element == CE_MenuItem && item != nullptr) {
        if (item->menuItemType == QStyleOptionMenuItem::Separator && item->text.isEmpty()) {
            // Fusion's own is black on the dark palette.
            painter->fillRect(item->rect.left() + 5, item->rect.center().y(), item->rect.width() - 10, 1,
                              item->palette.mid());
            return;
        }
        QStyleOptionMenuItem tinted = *item;
        const Colours colours(option->palette);
        if (has(*option, State_Selected) && has(*option, State_Enabled)) {
            drawRounded(*painter, option->rect.adjusted(2, 0, -2, 0), withAlpha(colours.accent, 0.22), {});
        }
        tinted.state.setFlag(State_Selected, false);
        QProxyStyle::drawControl(element, &tinted, painter, widget);
    } else if (const auto* bar = qstyleoption_cast<const QStyleOptionProgressBar*>(option);
               element == CE_ProgressBar && bar != nullptr && !bar->textVisible && bar->maximum > bar->minimum) {
        drawTrack(*painter, bar->rect,
                  (bar->progress - bar->minimum) / static_cast<double>(bar->maximum - bar->minimum),
                  Colours(bar->palette));
    } else if (element == CE_ToolBar) {
        drawEdges(*painter, *option, Qt::BottomEdge);
    } else if (element == CE_MenuBarEmptyArea) {
        painter->fillRect(option->rect, option->palette.window());
    } else if (element == CE_MenuBarItem) {
        painter->fillRect(option->rect, option->palette.window());
        if (has(*option, State_Selected)) {
            drawRounded(*painter, option->rect, withAlpha(option->palette.text().color(), 0.1), {});
        }
        QCommonStyle::drawControl(element, option, painter, widget); // NOLINT(bugprone-parent-virtual-call)
    } else if (element == CE_HeaderSection || element == CE_HeaderEmptyArea) {
        painter->fillRect(option->rect, Colours(option->palette).panel);
        drawEdges(*painter, *option, element == CE_HeaderSection ? Qt::BottomEdge | Qt::RightEdge : Qt::Edges());
    } else if (const auto* tool = qstyleoption_cast<const QStyleOptionToolButton*>(option);
               element == CE_ToolButtonLabel && tool != nullptr &&
               tool->toolButtonStyle == Qt::ToolButtonTextBesideIcon) {
        QStyleOptionToolButton label = *tool;
        label.rect.adjust(tool->icon.isNull() ? 0 : 3, 0, 0, 0);
        QProxyStyle::drawControl(element, &label, painter, widget);
    } else if (element == CE_PushButtonLabel && isPrimary(option)) {
        QStyleOptionButton label = *qstyleoption_cast<const QStyleOptionButton*>(option);
        label.palette.setColor(QPalette::ButtonText, option->palette.highlightedText().color());
        QProxyStyle::drawControl(element, &label, painter, widget);
    } else {
        QProxyStyle::drawControl(element, option, painter, widget);
    }
}

void FlatStyle::drawComplexControl(ComplexControl control, const QStyleOptionComplex* option, QPainter* painter,
                                   const QWidget* widget) const
{
    const auto* box = qstyleoption_cast<const QStyleOptionComboBox*>(option);
    if (control == CC_ScrollBar) {
        const Colours colours(option->palette);
        const QRect handle = subControlRect(control, option, SC_ScrollBarSlider, widget);
        painter->fillRect(option->rect, colours.panel);
        drawRounded(*painter, handle.adjusted(2, 2, -2, -2),
                    withAlpha(colours.text, has(*option, State_MouseOver) ? 0.45 : 0.28), {}, 3.5);
    } else if (control == CC_Slider && has(*option, State_Horizontal)) {
        const Colours colours(option->palette);
        const QPointF knob = QRectF(subControlRect(control, option, SC_SliderHandle, widget)).center();
        const QRectF track(option->rect.left() + 4, knob.y() - 2.5, option->rect.width() - 8, 5);
        drawTrack(*painter, track, (knob.x() - track.left()) / track.width(), colours);
        drawRounded(*painter, {knob - QPointF(7, 7), QSizeF(14, 14)}, colours.accent,
                    hasKeyboardFocus(*option) ? colours.text : QColor(), 7);
    } else if (control == CC_ComboBox && box != nullptr && !box->editable) {
        const QPointF middle = QRectF(subControlRect(control, option, SC_ComboBoxArrow, widget)).center();
        drawButton(*painter, *option);
        drawChevron(*painter, *option, middle);
    } else if (const auto* tool = qstyleoption_cast<const QStyleOptionToolButton*>(option);
               control == CC_ToolButton && tool != nullptr && tool->toolButtonStyle == Qt::ToolButtonTextBesideIcon &&
               tool->features.testFlag(QStyleOptionToolButton::HasMenu) &&
               !tool->features.testFlag(QStyleOptionToolButton::MenuButtonPopup)) {
        QStyleOptionToolButton plain = *tool;
        plain.features.setFlag(QStyleOptionToolButton::HasMenu, false);
        QProxyStyle::drawComplexControl(control, &plain, painter, widget);
        drawChevron(*painter, *option, {option->rect.right() - 8.0, QRectF(option->rect).center().y()});
    } else {
        QProxyStyle::drawComplexControl(control, option, painter, widget);
    }
}

QRect FlatStyle::subElementRect(SubElement element, const QStyleOption* option, const QWidget* widget) const
{
    QRect area = QProxyStyle::subElementRect(element, option, widget);
    // A check box that has a cell to itself would otherwise cling to the number in the cell before.
    if (const auto* item = qstyleoption_cast<const QStyleOptionViewItem*>(option);
        element == SE_ItemViewItemCheckIndicator && item != nullptr && item->text.isEmpty() && widget != nullptr &&
        widget->inherits("QTableView")) {
        area.moveCenter({item->rect.center().x(), area.center().y()});
    }
    return area;
}

QRect FlatStyle::subControlRect(ComplexControl control, const QStyleOptionComplex* option, SubControl part,
                                const QWidget* widget) const
{
    const auto* bar = qstyleoption_cast<const QStyleOptionSlider*>(option);
    if (control != CC_ScrollBar || bar == nullptr) {
        return QProxyStyle::subControlRect(control, option, part, widget);
    }
    // A scroll bar without arrows: the groove is all of it.
    const bool horizontal = bar->orientation == Qt::Horizontal;
    const int length = horizontal ? bar->rect.width() : bar->rect.height();
    const double whole = std::max(static_cast<double>(bar->maximum) - bar->minimum + bar->pageStep, 1.0);
    const int handle = std::min(std::max(qRound(bar->pageStep / whole * length), 28), length);
    const int start =
        sliderPositionFromValue(bar->minimum, bar->maximum, bar->sliderPosition, length - handle, bar->upsideDown);
    const auto span = [&](int from, int size) {
        return visualRect(bar->direction, bar->rect,
                          horizontal ? QRect(from, 0, size, bar->rect.height())
                                     : QRect(0, from, bar->rect.width(), size));
    };
    switch (part) {
    case SC_ScrollBarGroove:
        return span(0, length);
    case SC_ScrollBarSlider:
        return span(start, handle);
    case SC_ScrollBarSubPage:
        return span(0, start);
    case SC_ScrollBarAddPage:
        return span(start + handle, length - start - handle);
    default:
        return {};
    }
}

QSize FlatStyle::sizeFromContents(ContentsType type, const QStyleOption* option, const QSize& size,
                                  const QWidget* widget) const
{
    const QSize usual = QProxyStyle::sizeFromContents(type, option, size, widget);
    if (type == CT_PushButton) {
        return usual + QSize(10, 2);
    }
    if (const auto* tool = qstyleoption_cast<const QStyleOptionToolButton*>(option);
        tool != nullptr && tool->toolButtonStyle == Qt::ToolButtonTextBesideIcon) {
        return usual + QSize(tool->features.testFlag(QStyleOptionToolButton::HasMenu) ? 10 : 2, 2);
    }
    return type == CT_MenuItem || type == CT_ToolButton ? usual + QSize(2, 2) : usual;
}

QIcon FlatStyle::standardIcon(StandardPixmap which, const QStyleOption* option, const QWidget* widget) const
{
    const Colours colours(QGuiApplication::palette());
    switch (which) {
    case SP_MessageBoxQuestion:
        return icon("help", colours.accent);
    case SP_MessageBoxInformation:
        return icon("info", colours.accent);
    case SP_MessageBoxWarning:
        return icon("warning", colours.warning);
    case SP_MessageBoxCritical:
        return icon("error", colours.bad);
    case SP_ArrowBack:
        return icon("back");
    case SP_ArrowForward:
        return icon("forward");
    case SP_FileDialogToParent:
        return icon("up");
    case SP_FileDialogNewFolder:
        return icon("add");
    case SP_FileDialogListView:
        return icon("catalog");
    case SP_FileDialogDetailedView:
        return icon("table");
    default:
        return QProxyStyle::standardIcon(which, option, widget);
    }
}

int FlatStyle::pixelMetric(PixelMetric metric, const QStyleOption* option, const QWidget* widget) const
{
    switch (metric) {
    case PM_SplitterWidth:
        return 1;
    case PM_MessageBoxIconSize:
        return 36;
    case PM_ScrollBarExtent:
        return 12;
    case PM_TabBarTabHSpace:
        return 20;
    case PM_TabBarTabVSpace:
        return 14;
    case PM_TabBarTabShiftVertical:
        return 0;
    default:
        return QProxyStyle::pixelMetric(metric, option, widget);
    }
}

int FlatStyle::styleHint(StyleHint hint, const QStyleOption* option, const QWidget* widget,
                         QStyleHintReturn* answer) const
{
    switch (hint) {
    case SH_DialogButtonBox_ButtonsHaveIcons:
    case SH_ComboBox_Popup:
    case SH_EtchDisabledText:
    case SH_ItemView_ActivateItemOnSingleClick:
        return 0;
    case SH_Slider_AbsoluteSetButtons:
        return Qt::LeftButton;
    case SH_Table_GridLineColor:
        return option == nullptr ? -1 : static_cast<int>(Colours(option->palette).grid.rgb());
    default:
        return QProxyStyle::styleHint(hint, option, widget, answer);
    }
}

} // namespace feederplan::ui
