#include "core/study/text.h"

#include <QCoreApplication>

#include <cmath>

namespace feederplan {

QString Text::tr(const char* source, const char* disambiguation, int n)
{
    // Where lupdate loses track of the namespace, it files a string under the class's bare name.
    const QString text = QCoreApplication::translate("feederplan::Text", source, disambiguation, n);
    return QAnyStringView::equal(text, source) ? QCoreApplication::translate("Text", source, disambiguation, n) : text;
}

QString formatNumber(double value, int digits)
{
    const double size = std::abs(value);
    if (size >= std::pow(10.0, digits - 1) && size < 1e15) {
        return QString::number(value, 'f', 0);
    }
    return QString::number(value == 0 ? 0.0 : value, 'g', digits);
}

// A NUL quoted from a damaged file would end the message there.
InputError::InputError(const QString& message)
    : std::runtime_error(QString(message).replace(QChar(), QChar::ReplacementCharacter).toStdString())
{
}

QString InputError::message() const
{
    return QString::fromUtf8(what());
}

} // namespace feederplan
