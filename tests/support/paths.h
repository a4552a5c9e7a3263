#pragma once

#include <QFileInfo>
#include <QString>

namespace feederplan::test {

/// A file of the project, such as "samples/first-study.fplan".
QString projectFile(const QString& relativePath);

/// A file of the reference folder: `$FEEDERPLAN_SHARED`, or else `shared` beside the project.
QString sharedFile(const QString& relativePath);

} // namespace feederplan::test

#define SKIP_WITHOUT_SHARED()                                                                                          \
    if (!QFileInfo::exists(feederplan::test::sharedFile("data"))) {                                                    \
        QSKIP("The third-party test data in ../shared is absent.");                                                    \
    }
