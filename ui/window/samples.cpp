#include "ui/window/samples.h"

#include "core/io/defaults.h"
#include "core/io/study_file.h"
#include "core/study/text.h"

#include <QDir>

#include <algorithm>

namespace feederplan::ui {

std::vector<Sample> samples()
{
    QFileInfoList files = QDir(io::samplesFolder()).entryInfoList({QStringLiteral("*.fplan")}, QDir::Files, QDir::Name);
    std::ranges::stable_sort(files, {}, [](const QFileInfo& file) {
        return std::pair(file.baseName() != QLatin1String("first-study"), !file.baseName().startsWith(u"lesson"));
    });
    std::vector<Sample> found;
    for (const QFileInfo& info : files) {
        try {
            const Study study = io::readStudy(info.filePath());
            found.push_back({info.filePath(), study.title, study.description, study.base.feeder});
        } catch (const InputError& error) {
            found.push_back({info.filePath(), info.baseName(), error.message()});
        }
    }
    return found;
}

bool isSample(const QString& path)
{
    const QString folder = io::samplesFolder();
    return !folder.isEmpty() && QFileInfo(path).canonicalPath() == QDir(folder).canonicalPath();
}

} // namespace feederplan::ui
