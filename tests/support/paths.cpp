#include "tests/support/paths.h"

namespace feederplan::test {

QString projectFile(const QString& relativePath)
{
    return QStringLiteral(SOURCE_DIR "/") + relativePath;
}

QString sharedFile(const QString& relativePath)
{
    return qEnvironmentVariable("FEEDERPLAN_SHARED", projectFile("../shared")) + '/' + relativePath;
}

} // namespace feederplan::test
