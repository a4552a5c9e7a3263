#include "core/io/json_text.h"

#include "core/study/text.h"

#include <QJsonArray>
#include <QJsonDocument>
#include <QStringDecoder>

#include <algorithm>
#include <set>
#include <string_view>
#include <vector>

namespace feederplan::io {

namespace {

QStringList orderedKeys(const QJsonObject& object)
{
    static const QStringList first{"format", "version", "title", "name", "description", "status", "path",
                                   "kind",   "type",    "from",  "to",   "bus",         "site",   "branch"};
    static const QStringList last{"inputs", "variants", "result", "sweeps", "days", "history", "periods", "schedules"};
    const auto rank = [](const QString& key) {
        const qsizetype early = first.indexOf(key);
        return early >= 0 ? early : first.size() + 1 + last.indexOf(key);
    };
    QStringList keys = object.keys();
    std::ranges::stable_sort(keys, {}, rank);
    return keys;
}

/// Qt's own text for a value, so that numbers keep every digit and strings are escaped.
QByteArray plainText(const QJsonValue& value)
{
    const QByteArray text = QJsonDocument(QJsonArray{value}).toJson(QJsonDocument::Compact);
    return text.mid(1, text.size() - 2);
}

bool holdsObjects(const QJsonValue& value)
{
    return value.isObject() || (value.isArray() && value[0].isObject());
}

void append(QByteArray& text, const QJsonValue& value, qsizetype depth, bool isRow)
{
    if (!holdsObjects(value)) {
        text += plainText(value);
        return;
    }
    const QJsonObject object = value.toObject();
    const bool oneLine =
        value.isObject() && (isRow || object.isEmpty()) && std::none_of(object.begin(), object.end(), holdsObjects);
    const QByteArray indent = oneLine ? QByteArray() : '\n' + QByteArray(2 * (depth + 1), ' ');
    QByteArray separator;
    const auto next = [&] {
        text += separator + indent;
        separator = oneLine ? ", " : ",";
    };
    text += value.isObject() ? '{' : '[';
    for (const QString& key : orderedKeys(object)) {
        next();
        text += plainText(key) + ": ";
        append(text, object[key], depth + 1, false);
    }
    for (const auto& item : value.toArray()) {
        next();
        append(text, item, depth + 1, true);
    }
    text += indent.chopped(oneLine ? 0 : 2) + (value.isObject() ? '}' : ']');
}

[[noreturn]] void refuseAt(const QByteArray& text, qsizetype offset, const QString& cause)
{
    const QByteArray before = text.left(offset);
    throw InputError(Text::tr("line %1, column %2: %3")
                         .arg(QString::number(before.count('\n') + 1),
                              QString::number(before.size() - before.lastIndexOf('\n')), cause));
}

/// Of a key that stands twice, Qt keeps the last without a word. `text` is valid JSON.
void refuseRepeatedKeys(const QByteArray& text)
{
    std::vector<std::set<std::string_view>> objects;
    std::string_view lastString;
    for (qsizetype at = 0; at < text.size(); ++at) {
        if (text[at] == '{') {
            objects.emplace_back();
        } else if (text[at] == '}' && !objects.empty()) {
            objects.pop_back();
        } else if (text[at] == '"') {
            const qsizetype start = at++;
            while (at < text.size() - 1 && text[at] != '"') {
                at += text[at] == '\\' ? 2 : 1;
            }
            lastString = {text.constData() + start, static_cast<std::size_t>(at + 1 - start)};
        } else if (text[at] == ':' && !objects.empty() && !objects.back().insert(lastString).second) {
            refuseAt(text, lastString.data() - text.constData(),
                     Text::tr("%1 is given twice").arg(QString::fromUtf8(lastString.data(), std::ssize(lastString))));
        }
    }
}

} // namespace

QJsonObject parseJsonObject(const QByteArray& bytes)
{
    QByteArray text = bytes;
    if (const auto encoding = QStringConverter::encodingForData(bytes)) {
        text = QString(QStringDecoder(*encoding).decode(bytes)).toUtf8();
    }
    if (text.trimmed().isEmpty()) {
        throw InputError(Text::tr("the file is empty"));
    }
    QJsonParseError error;
    const QJsonDocument document = QJsonDocument::fromJson(text, &error);
    if (error.error != QJsonParseError::NoError) {
        refuseAt(text, error.offset,
                 error.error == QJsonParseError::IllegalUTF8String
                     ? Text::tr("this is not UTF-8. Save the file again with that encoding")
                     : Text::tr("this is not valid JSON (%1)").arg(error.errorString()));
    }
    if (!document.isObject()) {
        throw InputError(Text::tr("the file must hold a JSON object, not a list"));
    }
    refuseRepeatedKeys(text);
    return document.object();
}

QByteArray jsonText(const QJsonObject& object)
{
    QByteArray text;
    append(text, object, 0, false);
    return text + '\n';
}

} // namespace feederplan::io
