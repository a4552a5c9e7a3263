#pragma once

#include "core/study/study.h"
#include "ui/report/blocks.h"

#include <QDate>

#include <functional>
#include <stop_token>

namespace feederplan::ui {

/// What a report is about. It lasts while the sections are made.
struct ReportSubject {
    const Study& study;
    const Variant& variant;
    std::shared_ptr<const Inputs> inputs; ///< Those of the result, or the variant's where it has none.
    std::shared_ptr<const Result> result; ///< May be null.
    std::stop_token stop;                 ///< Set once nobody waits for the section any more.
};

struct ReportSection {
    QString key; ///< For the command line and the settings: "costs".
    QString title;
    /// What follows the section's heading; nothing leaves the section out. It runs off the window's thread, so it
    /// must own what it reads. An `InputError` becomes a remark in the section.
    std::function<Blocks(const ReportSubject&)> blocks;
    bool byDefault = true;
};

enum class Paper { A4, Letter };

struct ReportOptions {
    Paper paper = Paper::A4;
    std::optional<QStringList> sections;      ///< Keys. Without them, the sections that are on by default.
    std::vector<ReportSection> extraSections; ///< They go between the results and the assumptions.
    QDate date = QDate::currentDate();
};

/// The standard sections with the extra ones, in the order of the report.
std::vector<ReportSection> reportSections(const std::vector<ReportSection>& extraSections = {});

/// Writes the PDF of `study.variants[variant]`. It needs a `QApplication`, which may be offscreen, and its thread.
/// Throws `InputError` for an unknown section or where it cannot write, and then leaves any old file as it was.
void writeReport(const Study& study, int variant, const ReportOptions& options, const QString& path);

} // namespace feederplan::ui
