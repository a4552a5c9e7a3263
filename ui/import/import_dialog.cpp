#include "ui/import/import_dialog.h"

#include "core/io/feeder_import.h"
#include "core/io/files.h"
#include "core/io/import_limits.h"
#include "core/study/text.h"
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

ImportDialog::ImportDialog(const QString& title, const QString& filter, ImportSource source, QWidget* parent)
    : QDialog(parent), m_source(std::move(source)), m_name(headingLabel({}, this, 1.2)), m_banner(new Banner(this)),
      m_choices(new QFormLayout), m_summary(new QTextBrowser(this)), m_preview(new QTabWidget(this)),
      m_accept(primaryButton("import", tr("&Import"), this)), m_typing(new QTimer(this))
{
    setWindowTitle(title);
    setObjectName("importDialog");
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
    column->addWidget(m_banner);
    column->addLayout(middle, 1);
    column->addWidget(buttons);
    resize(1100, 640);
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
    m_accept->setEnabled(false);
    m_summary->clear();
    if (m_source.path.isEmpty() && m_source.text.trimmed().isEmpty()) {
        m_banner->setMessage(tr("Choose a file, or copy a table with its headings and paste it."));
        m_name->setText(tr("Nothing chosen yet"));
        return;
    }
    QApplication::setOverrideCursor(Qt::WaitCursor);
    try {
        showSummary(read(std::exchange(m_afresh, false)));
        m_accept->setEnabled(true);
    } catch (const io::ImportQuestion& question) {
        const QStringList advice{tr("Enter it below."), tr("Enter it below."),
                                 tr("Say what the columns hold, above their values."),
                                 tr("Choose the decimal mark below.")};
        m_banner->setMessage(question.message() + u' ' + advice[static_cast<int>(question.needs)]);
    } catch (const InputError& error) {
        m_banner->setMessage(error.message(), Banner::Tone::Error);
    } catch (const std::bad_alloc&) {
        m_banner->setMessage(tr("There is not enough memory to read this. Keep only the part that is needed."),
                             Banner::Tone::Error);
    }
    QApplication::restoreOverrideCursor();
}

void ImportDialog::refreshSoon()
{
    m_typing->start();
    m_accept->setEnabled(true); // So that Enter works straight after typing: `accept` reads again first.
}

void ImportDialog::accept()
{
    if (m_typing->isActive()) {
        refresh();
    }
    if (m_accept->isEnabled()) {
        QDialog::accept();
    }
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
