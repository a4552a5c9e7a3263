#include "ui/report/report_dialog.h"

#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/document/document.h"
#include "ui/document/job.h"
#include "ui/plots/file_choice.h"
#include "ui/report/page_preview.h"
#include "ui/theme/banner.h"
#include "ui/theme/icons.h"
#include "ui/theme/widgets.h"

#include <QBoxLayout>
#include <QComboBox>
#include <QDialog>
#include <QDir>
#include <QLabel>
#include <QListWidget>
#include <QPrintDialog>
#include <QPrinter>
#include <QPushButton>
#include <QScreen>
#include <QSettings>
#include <QToolButton>

namespace feederplan::ui {
namespace {

const QString paperKey = QStringLiteral("report/paper");

QString sectionKey(const ReportSection& section)
{
    return QLatin1String("report/sections/") + section.key;
}

class ReportDialog : public QDialog {
public:
    ReportDialog(Document& document, QWidget* parent, const std::vector<ReportSection>& extraSections)
        : QDialog(parent), m_document(document), m_study(std::make_shared<const Study>(document.study())),
          m_variant(document.variantIndex()), m_sections(reportSections(extraSections)), m_chapters(m_sections.size()),
          m_masthead(mastheadOf(subjectOf(*m_study, m_variant), QDate::currentDate()))
    {
        setObjectName(QStringLiteral("reportDialog"));
        setWindowTitle(Text::tr("Report"));
        setAttribute(Qt::WA_DeleteOnClose);
        m_preview->setObjectName(QStringLiteral("reportPreview"));
        auto* right = new QVBoxLayout;
        right->setSpacing(0);
        right->addWidget(m_banner);
        right->addWidget(m_preview, 1);
        right->addLayout(footer());
        auto* layout = new QHBoxLayout(this);
        layout->setContentsMargins({});
        layout->setSpacing(0);
        layout->addWidget(choices());
        layout->addLayout(right, 1);
        resize(QSize(1080, 940).boundedTo(screen()->availableSize() * 0.92));
        warn();
        connect(m_preview, &PagePreview::scrolled, this, [this] { showState(); });
        connect(m_job, &Job::runningChanged, this, [this] { showState(); });
        connect(m_job, &Job::failed, this,
                [this](const QString& message) { m_banner->setMessage(message, Banner::Tone::Error); });
        renew();
    }

private:
    QWidget* choices()
    {
        m_list->setObjectName(QStringLiteral("reportSections"));
        m_list->setAccessibleName(Text::tr("Sections"));
        m_list->setSpacing(1);
        m_list->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
        for (const ReportSection& section : m_sections) {
            const bool on = QSettings().value(sectionKey(section), section.byDefault).toBool();
            (new QListWidgetItem(section.title, m_list))->setCheckState(on ? Qt::Checked : Qt::Unchecked);
        }
        connect(m_list, &QListWidget::itemChanged, this, [this](const QListWidgetItem* item) {
            QSettings().setValue(sectionKey(m_sections[m_list->row(item)]), item->checkState() == Qt::Checked);
            renew();
        });
        m_paper->setObjectName(QStringLiteral("reportPaper"));
        m_paper->setAccessibleName(Text::tr("Paper"));
        m_paper->addItems({Text::tr("A4"), Text::tr("Letter")});
        const bool letter = QLocale().territory() == QLocale::UnitedStates || QLocale().territory() == QLocale::Canada;
        m_paper->setCurrentIndex(QSettings().value(paperKey, letter ? 1 : 0).toInt() == 1 ? 1 : 0);
        connect(m_paper, &QComboBox::currentIndexChanged, this, [this](int index) {
            QSettings().setValue(paperKey, index);
            renew();
        });
        auto* panel = new QWidget(this);
        auto* column = new QVBoxLayout(panel);
        column->addWidget(headingLabel(Text::tr("Sections"), panel));
        column->addWidget(m_list, 1);
        column->addWidget(headingLabel(Text::tr("Paper"), panel));
        column->addWidget(m_paper);
        panel->setFixedWidth(std::max(220, m_list->sizeHintForColumn(0) + 50));
        return panel;
    }

    QLayout* footer()
    {
        auto* row = new QHBoxLayout;
        row->setContentsMargins(0, 8, 10, 9);
        row->setSpacing(6);
        const auto addZoom = [&](const char* iconName, const QString& text, const QKeySequence& key, double factor) {
            QToolButton* button = iconButton(QLatin1String(iconName), text, this);
            button->setShortcut(key);
            connect(button, &QToolButton::clicked, this,
                    [this, factor] { factor > 0 ? m_preview->zoomBy(factor) : m_preview->fitWidth(); });
            row->addWidget(button);
        };
        addZoom("zoom-out", Text::tr("Zoom out"), QKeySequence::ZoomOut, 0.8);
        addZoom("zoom-in", Text::tr("Zoom in"), QKeySequence::ZoomIn, 1.25);
        addZoom("fit", Text::tr("Fit the width"), Qt::CTRL | Qt::Key_0, 0);
        row->addWidget(m_state, 1);
        const auto addButton = [&](const char* name, const QString& text, void (ReportDialog::*act)()) {
            auto* button = new QPushButton(text, this);
            button->setObjectName(QLatin1String(name));
            connect(button, &QPushButton::clicked, this, act);
            row->addWidget(button);
            return button;
        };
        m_print = addButton("printReport", Text::tr("&Print…"), &ReportDialog::print);
        m_save = addButton("saveReport", Text::tr("&Save PDF…"), &ReportDialog::save);
        addButton("closeReport", Text::tr("Close"), &ReportDialog::reject);
        m_print->setIcon(icon(QStringLiteral("print")));
        m_save->setIcon(iconOnAccent(QStringLiteral("save")));
        m_save->setDefault(true);
        return row;
    }

    void warn()
    {
        const auto& variants = m_study->variants;
        if (!m_document.result() || m_document.isOutOfDate()) {
            m_banner->setMessage(m_document.result() ? Text::tr("The study has changed since it was solved.")
                                                     : Text::tr("There is no plan to report yet."),
                                 Banner::Tone::Warning);
            m_banner->addButton(Text::tr("Solve first"), [this] {
                reject();
                emit m_document.solveRequested();
            });
        } else if (std::ranges::any_of(variants, [](const Variant& variant) { return !variant.result; })) {
            m_banner->setMessage(Text::tr("Variants that are not solved are left out of the comparison."));
        }
    }

    [[nodiscard]] Paper paper() const { return m_paper->currentIndex() == 0 ? Paper::A4 : Paper::Letter; }
    [[nodiscard]] bool isChosen(int index) const { return m_list->item(index)->checkState() == Qt::Checked; }

    /// Makes the chosen chapters that are missing, off this thread, and then sets the pages.
    void renew()
    {
        std::map<int, ReportSection> missing;
        std::vector<Chapter> chosen;
        for (int index = 0; index < count(m_sections); ++index) {
            if (const std::optional<Chapter>& chapter = m_chapters[index]; isChosen(index) && chapter) {
                chosen.push_back(*chapter);
            } else if (isChosen(index)) {
                missing[index] = m_sections[index];
            }
        }
        if (missing.empty()) {
            m_job->cancel();
            m_preview->setPages(typeset(m_masthead, chosen, paper()));
            return;
        }
        m_job->start(
            [study = m_study, variant = m_variant, missing](const JobControl& control) {
                ReportSubject subject = subjectOf(*study, variant);
                subject.stop = control.stop;
                std::map<int, Chapter> made;
                for (const auto& [index, section] : missing) {
                    if (!control.stop.stop_requested()) {
                        made[index] = chapterOf(section, subject);
                    }
                }
                return made;
            },
            [this](const std::map<int, Chapter>& made) {
                for (const auto& [index, chapter] : made) {
                    m_chapters[index] = chapter;
                    markIfEmpty(index, chapter);
                }
                renew();
            });
    }

    void markIfEmpty(int index, const Chapter& chapter)
    {
        if (chapter.isEmpty()) {
            const QSignalBlocker quiet(m_list);
            m_list->item(index)->setFlags(Qt::NoItemFlags);
            m_list->item(index)->setToolTip(Text::tr("This study has nothing to show here."));
        }
    }

    void showState()
    {
        const int pages = count(m_preview->pages());
        const bool ready = !m_job->isRunning() && pages > 0;
        m_state->setText(ready ? Text::tr("Page %1 of %2").arg(m_preview->currentPage() + 1).arg(pages)
                               : Text::tr("Preparing the report…"));
        m_save->setEnabled(ready);
        m_print->setEnabled(ready);
    }

    void save()
    {
        const QString title = Text::tr("Save the report");
        const QString path = askSavePath(this, title, m_masthead.title, {Text::tr("PDF (*.pdf)")});
        try {
            if (!path.isEmpty()) {
                savePdf(m_preview->pages(), paper(), m_masthead.title, path);
                emit m_document.notice(Text::tr("The report is saved as %1").arg(QDir::toNativeSeparators(path)));
                accept();
            }
        } catch (const InputError& error) {
            showFailure(this, title, error.message());
        }
    }

    void print()
    {
        QPrinter printer;
        printer.setDocName(m_masthead.title);
        printer.setFullPage(true);
        printer.setPageSize(QPageSize(paper() == Paper::A4 ? QPageSize::A4 : QPageSize::Letter));
        QPrintDialog dialog(&printer, this);
        dialog.setMinMax(1, count(m_preview->pages()));
        if (dialog.exec() != QDialog::Accepted) {
            return;
        }
        std::vector<Page> pages;
        for (int index = 0; index < count(m_preview->pages()); ++index) {
            if (printer.pageRanges().isEmpty() || printer.pageRanges().contains(index + 1)) {
                pages.push_back(m_preview->pages()[index]);
            }
        }
        if (pages.empty() || !printPages(pages, printer)) {
            showFailure(this, Text::tr("Print"),
                        Text::tr("Nothing was printed. Check the printer and the range of pages."));
        }
    }

    Document& m_document;
    const std::shared_ptr<const Study> m_study;
    const int m_variant;
    const std::vector<ReportSection> m_sections;
    std::vector<std::optional<Chapter>> m_chapters; ///< By section, once made.
    const Masthead m_masthead;
    Job* m_job = new Job(this);
    Banner* m_banner = new Banner(this);
    QListWidget* m_list = new QListWidget(this);
    QComboBox* m_paper = new QComboBox(this);
    PagePreview* m_preview = new PagePreview(this);
    QLabel* m_state = plainLabel({}, this);
    QPushButton* m_print = nullptr;
    QPushButton* m_save = nullptr;
};

} // namespace

void showReportDialog(Document& document, QWidget* parent, const std::vector<ReportSection>& extraSections)
{
    (new ReportDialog(document, parent, extraSections))->open();
}

} // namespace feederplan::ui
