#include "ui/import/import_dialog.h"

#include "core/io/feeder_import.h"
#include "core/io/files.h"
#include "core/io/import_limits.h"
#include "core/study/text.h"
#include "ui/document/document.h"
#include "ui/document/job.h"
#include "ui/plots/file_choice.h"
#include "ui/theme/banner.h"
#include "ui/theme/format.h"
#include "ui/theme/widgets.h"

#include <QApplication>
#include <QClipboard>
#include <QComboBox>
#include <QDialogButtonBox>
#include <QFileInfo>
#include <QFormLayout>
#include <QLabel>
#include <QLineEdit>
#include <QPointer>
#include <QProgressBar>
#include <QPushButton>
#include <QTabWidget>
#include <QTextBrowser>
#include <QTimer>
#include <QToolButton>

#include <utility>

namespace feederplan::ui {

QString ImportSource::name() const
{
    return path.isEmpty() ? Text::tr("The clipboard") : QFileInfo(path).fileName();
}

QByteArray ImportSource::bytes() const
{
    return path.isEmpty() ? text.toUtf8() : io::readFile(path, io::limit::fileBytes);
}

QString tableFilter()
{
    return Text::tr("Tables (*.csv *.tsv *.txt *.xlsx *.xlsm)");
}

ImportDialog::ImportDialog(const QString& title, const QString& filter, ImportSource source, QWidget* parent)
    : QDialog(parent), m_source(std::move(source)), m_name(headingLabel({}, this, 1.2)), m_banner(new Banner(this)),
      m_choices(new QFormLayout), m_summary(new QTextBrowser(this)), m_preview(new QTabWidget(this)),
      m_accept(primaryButton("import", tr("&Import"), this)), m_typing(new QTimer(this)), m_job(new Job(this))
{
    setWindowTitle(title);
    setObjectName("importDialog");
    setProperty("helpPage", "importing.md");
    m_accept->setObjectName("accept");
    m_summary->setObjectName("summary");
    m_summary->setAccessibleName(tr("Summary"));
    m_summary->setPlaceholderText(tr("What was read, assumed and left out appears here."));
    m_summary->setFixedWidth(fontMetrics().averageCharWidth() * 56);
    m_name->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    m_typing->setSingleShot(true);
    m_typing->setInterval(300);
    connect(m_typing, &QTimer::timeout, this, &ImportDialog::refresh);

    QToolButton* choose = textButton("open", tr("Choose a &file…"), this);
    QToolButton* paste = textButton("paste", tr("&Paste"), this);
    paste->setObjectName("paste");
    paste->setToolTip(tr("Read the cells or the text on the clipboard"));
    connect(choose, &QToolButton::clicked, this, [this, title, filter] {
        if (const QString path = askOpenPath(this, title, filter); !path.isEmpty()) {
            setSource({path, {}});
        }
    });
    connect(paste, &QToolButton::clicked, this, [this] { setSource({{}, QApplication::clipboard()->text()}); });
    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Cancel, this);
    buttons->addButton(m_accept, QDialogButtonBox::AcceptRole);
    m_accept->setDefault(true);
    connect(buttons, &QDialogButtonBox::accepted, this, &ImportDialog::accept);
    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);

    auto* busy = new QProgressBar(this);
    busy->setRange(0, 0);
    busy->setFixedSize(180, 8);
    busy->setTextVisible(false);
    busy->hide();
    connect(m_job, &Job::runningChanged, busy, &QWidget::setVisible);
    auto* bottom = new QHBoxLayout;
    bottom->addWidget(busy);
    bottom->addWidget(buttons, 1);

    auto* top = new QHBoxLayout;
    top->addWidget(m_name, 1);
    top->addWidget(choose);
    top->addWidget(paste);
    auto* left = new QVBoxLayout;
    left->addLayout(m_choices);
    left->addWidget(m_summary, 1);
    auto* middle = new QHBoxLayout;
    middle->setSpacing(12);
    middle->addLayout(left);
    middle->addWidget(m_preview, 1);
    auto* column = new QVBoxLayout(this);
    column->addLayout(top);
    column->addLayout(middle, 1);
    column->addWidget(m_banner); // Below, so that no field moves while it is typed in.
    column->addLayout(bottom);
    resize(1100, 640);
}

ImportDialog::~ImportDialog()
{
    // A reader cannot be stopped, and Cancel must not wait for a large file.
    if (m_job->isRunning()) {
        m_job->disconnect();
        m_job->setParent(QApplication::instance());
        connect(m_job, &Job::runningChanged, m_job, &QObject::deleteLater);
    }
}

void ImportDialog::setSource(ImportSource source)
{
    m_source = std::move(source);
    m_afresh = true;
    refresh();
}

void ImportDialog::refresh()
{
    m_typing->stop();
    m_name->setText(m_source.name());
    m_outdated = m_job->isRunning();
    if (m_outdated) {
        return;
    }
    if (m_source.path.isEmpty() && m_source.text.trimmed().isEmpty()) {
        m_name->setText(tr("Nothing chosen yet"));
        refuse(tr("Choose a file, or copy a table with its headings and paste it."), true);
        return;
    }
    try {
        start(prepare(std::exchange(m_afresh, false)));
    } catch (const InputError& error) {
        refuse(error.message(), false);
    }
}

void ImportDialog::start(const Reading& reading)
{
    struct Outcome {
        std::optional<Summary> summary;
        std::optional<io::ImportQuestion> question;
        QString error;
    };
    const auto work = [read = reading.work](const JobControl& /*control*/) {
        Outcome outcome;
        try {
            outcome.summary = read();
        } catch (const io::ImportQuestion& question) {
            outcome.question = question;
        } catch (const std::bad_alloc&) {
            outcome.error = tr("There is not enough memory to read this. Keep only the part that is needed.");
        } catch (const std::exception& error) {
            outcome.error = QString::fromUtf8(error.what());
        }
        return outcome;
    };
    m_accept->setEnabled(false);
    m_job->start(work, [this, alive = QPointer(this), show = reading.show](const Outcome& outcome) {
        if (!alive) {
            return;
        }
        if (m_outdated || m_typing->isActive()) {
            refresh();
            return;
        }
        if (outcome.summary) {
            showSummary(*outcome.summary);
        } else if (outcome.question) {
            const QStringList advice{tr("Enter it on the left."), tr("Enter it on the left."),
                                     tr("Say what the columns hold, above their values."),
                                     tr("Choose the decimal mark on the left.")};
            refuse(outcome.question->message() + u' ' + advice[static_cast<int>(outcome.question->needs)], true);
        } else {
            refuse(outcome.error, false);
        }
        show(outcome.question ? &*outcome.question : nullptr);
        if (std::exchange(m_acceptOnceRead, false)) {
            QDialog::accept();
        }
    });
}

void ImportDialog::refuse(const QString& message, bool isQuestion)
{
    m_acceptOnceRead = false;
    m_accept->setEnabled(false);
    m_summary->clear();
    m_banner->setMessage(message, isQuestion ? Banner::Tone::Info : Banner::Tone::Error);
}

void ImportDialog::refreshSoon()
{
    m_typing->start();
    m_acceptOnceRead = false;
    m_accept->setEnabled(true); // So that Enter works straight after typing: `accept` reads again first.
}

void ImportDialog::accept()
{
    if (m_typing->isActive() || m_job->isRunning()) {
        m_acceptOnceRead = true;
        refresh();
    } else if (m_accept->isEnabled()) {
        QDialog::accept();
    }
}

bool ImportDialog::editIfAccepted(Document& document, const std::function<void(Inputs&)>& change)
{
    if (exec() != Accepted) {
        return false;
    }
    const auto refusal = document.edit(windowTitle(), change);
    if (refusal) {
        showFailure(parentWidget(), windowTitle(), *refusal);
    }
    return !refusal;
}

void ImportDialog::showSummary(const Summary& summary)
{
    QString html = "<p><b>" + summary.headline.toHtmlEscaped() + "</b></p>";
    for (const QString& finding : summary.findings) {
        html += "<p>" + finding.toHtmlEscaped() + "</p>";
    }
    for (const auto& [title, sentences] :
         {std::pair{tr("Assumed"), summary.assumed}, std::pair{tr("Left out"), summary.leftOut}}) {
        html += "<p style='margin-bottom:2px'><b>" + title + "</b></p>";
        for (const QString& sentence : sentences.isEmpty() ? QStringList{tr("Nothing.")} : sentences) {
            html += "<p style='margin-top:0; margin-bottom:5px'>" + sentence.toHtmlEscaped() + "</p>";
        }
    }
    m_summary->document()->setDocumentMargin(10);
    m_summary->setHtml(html);
    m_accept->setEnabled(true);
    m_banner->setMessage(summary.warning, Banner::Tone::Warning);
}

QLineEdit* ImportDialog::addField(const QString& label, const char* name, const QString& placeholder)
{
    auto* field = new QLineEdit(this);
    field->setObjectName(name);
    field->setPlaceholderText(placeholder);
    m_choices->addRow(label, field);
    connect(field, &QLineEdit::textEdited, this, &ImportDialog::refreshSoon);
    return field;
}

QComboBox* ImportDialog::addChoice(const QString& label, const char* name)
{
    auto* choice = new QComboBox(this);
    choice->setObjectName(name);
    choice->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    m_choices->addRow(label, choice);
    connect(choice, &QComboBox::activated, this, &ImportDialog::refresh);
    return choice;
}

QComboBox* ImportDialog::addDecimalMarkChoice()
{
    QComboBox* choice = addChoice(tr("&Decimal mark"), "decimalMark");
    choice->addItem(tr("Automatic"));
    choice->addItem(tr("Point: 1,250.5"), QChar(u'.'));
    choice->addItem(tr("Comma: 1.250,5"), QChar(u','));
    return choice;
}

std::optional<QChar> ImportDialog::chosenMark(const QComboBox& choice)
{
    return choice.currentData().isValid() ? std::optional(choice.currentData().toChar()) : std::nullopt;
}

std::optional<double> ImportDialog::numberIn(QLineEdit& field) const
{
    const auto value = parseNumber(field.text());
    if (!value && !field.text().trimmed().isEmpty()) {
        const auto* label = qobject_cast<QLabel*>(m_choices->labelForField(&field));
        throw InputError(tr("%1: \"%2\" is not a number.").arg(label->text().remove(u'&'), field.text()));
    }
    return value;
}

} // namespace feederplan::ui
