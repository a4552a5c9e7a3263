#pragma once

#include "ui/diagram/diagram_canvas.h"
#include "ui/window/main_window.h"
#include "ui/window/workspace.h"

#include <QCoreApplication>
#include <QDir>
#include <QTemporaryDir>

#include <stdexcept>

namespace feederplan::test {

/// Keeps settings and recovery copies in a fresh folder of the test's own while it lasts.
class PrivateDesktop {
public:
    explicit PrivateDesktop(const QString& stem = QDir::tempPath() + "/feederplan-test");
    [[nodiscard]] QString path(const QString& name) const { return m_folder.filePath(name); }

private:
    QTemporaryDir m_folder;
};

/// The real window at 1366 x 768, worked as a user works it. Events enter where the window system's do, so they reach
/// only what is on screen and has the keyboard. What cannot be done throws, which fails the test.
class Workbench {
public:
    Workbench();

    ui::Document document;
    ui::MainWindow window{document};

    [[nodiscard]] ui::DiagramCanvas& canvas() const { return window.workspace().canvas(); }

    /// The visible widget of that name.
    template <class Widget = QWidget>
    [[nodiscard]] Widget& find(const QString& name) const
    {
        QCoreApplication::processEvents();
        for (Widget* widget : window.findChildren<Widget*>(name)) {
            if (widget->isVisible()) {
                return *widget;
            }
        }
        throw std::runtime_error("Nothing on screen is named " + name.toStdString());
    }

    /// Puts a study in the window, as if from a file.
    void load(const Study& study);
    void open(const QString& path);
    void click(const QString& name) const;
    /// Clicks the row of a list that has this text.
    void clickRow(const QString& list, const QString& text) const;
    void clickCell(const QString& table, int row, int column) const;
    void clickTab(const QString& text) const;
    /// Clicks a field, types over what it holds, and presses Enter.
    void enter(const QString& field, const QString& text) const;
    void press(const char* keys);
    /// Presses F5 and waits for the result.
    void solve();
    void waitForQueue();

    /// Where a bus is on the canvas.
    [[nodiscard]] QPoint at(const QString& bus) const;
    /// Where the first device of a role is on the canvas, and which it is.
    [[nodiscard]] std::pair<QPoint, Device> badge(ui::Badge::Role role) const;

    /// Runs `answer` on the next modal dialog that opens and is not already being answered.
    void onDialog(const std::function<void(QWidget&)>& answer);
    /// Types a path into the next file dialog.
    void onFileDialog(const QString& path);
    /// Clicks a `QMessageBox::StandardButton` in the next message box, after keeping its text in `lastMessage`.
    void onMessage(int button);
    QString lastMessage;
};

void click(QWidget& widget, const QPoint& point, Qt::KeyboardModifiers modifiers = {});
void hold(QWidget& widget, const QPoint& from, const QPoint& to);
void release(QWidget& widget, const QPoint& point);
void drag(QWidget& widget, const QPoint& from, const QPoint& to);
/// Into whichever widget has the keyboard.
void type(const QString& text);
void press(const char* keys);

/// Buses "1" to "6" in a row at 12.66 kV, each but the first with 400 kW and 300 kvar, over one flat day.
/// The catalog has "Bank" and "Panels", and there is one budget, "Capital".
Study smallStudy();

QByteArray contentsOf(const QString& path);

} // namespace feederplan::test
