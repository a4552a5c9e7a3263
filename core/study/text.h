#pragma once

#include <QString>

#include <stdexcept>

namespace feederplan {

/// Translates the messages of code that has no QObject. lupdate finds them under this class's name.
class Text {
public:
    static QString tr(const char* source, const char* disambiguation = nullptr, int n = -1);
};

/// A number for a message: at most `digits` significant digits, and no exponent at everyday sizes.
QString formatNumber(double value, int digits = 6);

/// Bad input. The message names the place and the cause, and is fit to show to the user as plain text.
class InputError : public std::runtime_error {
public:
    explicit InputError(const QString& message);
    [[nodiscard]] QString message() const;
};

} // namespace feederplan
