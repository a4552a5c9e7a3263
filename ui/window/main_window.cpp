#include "ui/window/main_window.h"

#include "core/io/defaults.h"
#include "ui/diagram/diagram_canvas.h"
#include "ui/help/help.h"
#include "ui/help/lesson_pane.h"
#include "ui/theme/banner.h"
#include "ui/theme/icons.h"
#include "ui/window/commands.h"
#include "ui/window/solve_status.h"
#include "ui/window/start_page.h"
#include "ui/window/toast.h"
#include "ui/window/workspace.h"

#include <QApplication>
#include <QBoxLayout>
#include <QCloseEvent>
#include <QFileInfo>
#include <QMimeData>
#include <QPushButton>
#include <QScreen>
#include <QSettings>
#include <QStackedWidget>
#include <QStatusBar>

namespace feederplan::ui {
namespace {

QString droppedFile(const QDropEvent& event)
{
    const QList<QUrl> urls = event.mimeData()->urls();
    return urls.isEmpty() ? QString() : urls.front().toLocalFile();
}

} // namespace

MainWindow::MainWindow(Document& document)
    : m_document(document), m_queue(document), m_files(document, m_queue, *this), m_stack(new QStackedWidget(this)),
      m_workspace(new Workspace(document, m_queue, m_hooks, m_stack)), m_recovery(new Banner(this)),
      m_toast(new Toast(this))
{
    setWindowIcon(applicationIcon());
    setAcceptDrops(true);
    setContextMenuPolicy(Qt::NoContextMenu);
    m_stack->addWidget(new StartPage(m_files, m_stack));
    m_stack->addWidget(m_workspace);
    auto* centre = new QWidget(this);
    auto* column = new QVBoxLayout(centre);
    column->setContentsMargins({});
    column->setSpacing(0);
    column->addWidget(m_recovery);
    column->addWidget(m_stack, 1);
    setCentralWidget(centre);
    statusBar()->setSizeGripEnabled(false);
    statusBar()->addPermanentWidget(new SolveStatus(document, m_queue, this), 1);
    auto* lesson = new LessonPane(*this);
    new Commands(*this);
    followHelpKey(*this);

    connect(&document, &Document::wasReset, this, [this, lesson] { lesson->follow(m_document.study().title); });
    connect(lesson, &LessonPane::lessonWanted, this,
            [this](const QString& sample) { m_files.open(io::samplesFolder() + u'/' + sample + ".fplan"); });
    connect(&document, &Document::notice, m_toast, &Toast::announce);
    connect(&document, &Document::wasReset, m_toast, &QWidget::hide);
    connect(&document, &Document::fileStateChanged, this, &MainWindow::followFile);
    connect(&document, &Document::studyChanged, this, &MainWindow::followFile);
    connect(&m_files, &StudyFiles::openChanged, this, [this] {
        followFile();
        (m_files.isOpen() ? &m_workspace->canvas() : m_stack->currentWidget())->setFocus();
    });
    connectQueue();
    createRecoveryBanner();
    restoreLayout();
    followFile();
    offerLeftWork();
}

MainWindow::~MainWindow()
{
    // The views refer to members, which would otherwise go first.
    m_document.disconnect(this);
    m_queue.disconnect(this);
    delete findChild<Commands*>();
    delete statusBar();
    delete centralWidget();
}

void MainWindow::restoreLayout()
{
    const QSettings settings;
    if (!restoreGeometry(settings.value("layout/window").toByteArray())) {
        const QSize room = screen()->availableSize();
        resize(room.boundedTo({1600, 960}));
        if (room.width() <= 1600) {
            setWindowState(Qt::WindowMaximized);
        }
    }
    m_workspace->restoreLayout(settings);
}

void MainWindow::followFile()
{
    m_stack->setCurrentIndex(m_files.isOpen() ? 1 : 0);
    statusBar()->setVisible(m_files.isOpen());
    // Qt shows a doubled placeholder as it is.
    const QString name = m_files.displayName().replace(QLatin1String("[*]"), QLatin1String("[*][*]"));
    setWindowTitle(m_files.isOpen() ? name + QStringLiteral("[*] — FeederPlan") : QStringLiteral("FeederPlan[*]"));
    setWindowModified(m_document.isModified());
}

void MainWindow::connectQueue()
{
    connect(&m_document, &Document::solveRequested, this, [this] {
        finishTyping(*this);
        m_queue.enqueue(m_document.variantIndex());
    });
    connect(&m_queue, &SolveQueue::refused, this, [this](int variant, const QString& message) {
        if (variant < 0) {
            return;
        }
        m_toast->announce(tr("Cannot solve \"%1\". %2").arg(m_document.study().variants[variant].name, message));
        if (variant == m_document.variantIndex() && !m_document.problems().empty()) {
            m_workspace->showProblems();
        }
    });
    connect(&m_queue, &SolveQueue::solved, this, [this](int variant) {
        if (variant == m_document.variantIndex()) {
            m_document.setStage(Stage::After);
            m_workspace->leaveProblems();
        }
        if (m_queue.waitingCount() == 0) {
            QApplication::alert(this);
        }
    });
}

void MainWindow::createRecoveryBanner()
{
    m_recovery->setObjectName(QStringLiteral("recovery"));
    const auto addAnswer = [this](const char* name, const QString& text, const std::function<void()>& answer) {
        QPushButton* button = m_recovery->addButton(text, [this, answer] {
            answer();
            offerLeftWork();
        });
        button->setObjectName(QLatin1String(name));
    };
    addAnswer("restoreWork", tr("Restore"), [this] { m_files.restore(*m_leftWork); });
    addAnswer("discardWork", tr("Discard"), [this] { Autosave::remove(*m_leftWork); });
    m_recovery->addButton(tr("Later"), [this] { m_recovery->setMessage({}); });
}

void MainWindow::offerLeftWork()
{
    m_leftWork = Autosave::newestLeftWork();
    if (!m_leftWork) {
        m_recovery->setMessage({});
        return;
    }
    const QString name =
        m_leftWork->filePath.isEmpty() ? m_leftWork->title : QFileInfo(m_leftWork->filePath).fileName();
    m_recovery->setMessage(tr("FeederPlan ended with unsaved work on \"%1\". A copy from %2 was kept.")
                               .arg(name.isEmpty() ? tr("Untitled study") : name,
                                    locale().toString(m_leftWork->time, QLocale::ShortFormat)),
                           Banner::Tone::Warning);
}

void MainWindow::closeEvent(QCloseEvent* event)
{
    if (!m_files.close()) {
        event->ignore();
        return;
    }
    QSettings settings;
    settings.setValue("layout/window", saveGeometry());
    m_workspace->saveLayout(settings);
    for (QWidget* child : findChildren<QWidget*>()) {
        if (child->isWindow()) {
            child->close();
        }
    }
}

void MainWindow::dragEnterEvent(QDragEnterEvent* event)
{
    event->setAccepted(!droppedFile(*event).isEmpty());
}

void MainWindow::dropEvent(QDropEvent* event)
{
    event->setDropAction(Qt::CopyAction);
    event->accept();
    // Later, so that the file manager is not kept waiting on a dialog.
    QMetaObject::invokeMethod(
        this, [this, path = droppedFile(*event)] { m_files.open(path); }, Qt::QueuedConnection);
}

} // namespace feederplan::ui
