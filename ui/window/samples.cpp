#include "ui/window/samples.h"

#include "core/io/defaults.h"

#include <QDir>
#include <QJsonDocument>
#include <QJsonObject>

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
        QFile file(info.filePath());
        if (file.open(QIODevice::ReadOnly)) {
            const QJsonObject json = QJsonDocument::fromJson(file.readAll()).object();
            found.push_back(
                {info.filePath(), json[u"title"].toString(info.baseName()), json[u"description"].toString()});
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
