#include "core/io/decoding.h"

#include "core/study/text.h"

#include <QStringDecoder>

#include <algorithm>
#include <array>

namespace feederplan::io {

namespace {

void refuseKnownBinary(const QByteArray& bytes, const QString& fileName)
{
    const std::array<std::pair<const char*, QString>, 6> kinds{
        {{"\xD0\xCF\x11\xE0", Text::tr("an old or password-protected Excel workbook. Save it as plain xlsx or CSV")},
         {"%PDF", Text::tr("a PDF. Copy its table, or save it as CSV")},
         {"MATLAB 5", Text::tr("a MATLAB .mat file. Save the case as a .m file with savecase")},
         {"MATLAB 7", Text::tr("a MATLAB .mat file. Save the case as a .m file with savecase")},
         {"\x1F\x8B", Text::tr("compressed with gzip. Unpack it first")},
         {"SQLite format", Text::tr("an SQLite database. Save its tables as CSV")}}};
    for (const auto& [start, advice] : kinds) {
        if (bytes.startsWith(start)) {
            throw InputError(Text::tr("%1 is %2.").arg(fileName, advice));
        }
    }
}

/// UTF-16 without a byte order mark shows in the zero half of its Latin characters.
std::optional<QStringConverter::Encoding> wideEncoding(const QByteArray& bytes)
{
    std::array<qsizetype, 2> zeros{};
    const qsizetype size = std::min<qsizetype>(bytes.size(), 4096);
    for (qsizetype i = 0; i < size; ++i) {
        zeros[i % 2] += static_cast<int>(bytes[i] == 0);
    }
    if (std::max(zeros[0], zeros[1]) * 4 <= size) {
        return std::nullopt;
    }
    return zeros[1] > zeros[0] ? QStringConverter::Utf16LE : QStringConverter::Utf16BE;
}

QString decodeNarrow(const QByteArray& bytes)
{
    QStringDecoder utf8(QStringConverter::Utf8, QStringConverter::Flag::Stateless);
    QString text = utf8(bytes);
    // One stray byte must not garble all the letters that are sound.
    const auto beyondAscii = [&] { return std::ranges::count_if(text, [](QChar c) { return c.unicode() > 127; }); };
    if (!utf8.hasError() || 3 * text.count(QChar::ReplacementCharacter) <= beyondAscii()) {
        return text;
    }
    QStringDecoder windows("windows-1252");
    const QByteArray body = bytes.startsWith("\xEF\xBB\xBF") ? bytes.mid(3) : bytes;
    return windows.isValid() ? QString(windows(body)) : QString::fromLatin1(body);
}

/// Some editors leave a zero byte or two in a text. Binary data has them among many other control characters.
bool isBinary(const QString& text)
{
    constexpr int charactersPerStrayByte = 30;
    const auto controls = std::ranges::count_if(text, [](QChar c) { return c < u' ' && !c.isSpace(); });
    return text.contains(QChar()) && controls * charactersPerStrayByte > text.size();
}

} // namespace

QString decodeText(const QByteArray& bytes, const QString& fileName)
{
    refuseKnownBinary(bytes, fileName);
    auto encoding = QStringConverter::encodingForData(bytes);
    if (!encoding) {
        encoding = wideEncoding(bytes);
    }
    QString text = encoding && *encoding != QStringConverter::Utf8 ? QString(QStringDecoder(*encoding)(bytes))
                                                                   : decodeNarrow(bytes);
    // DOS programs end a file with Ctrl+Z.
    if (text.endsWith(u'\x1A')) {
        text.chop(1);
    }
    if (isBinary(text)) {
        throw InputError(Text::tr("%1 is not a text file or an xlsx workbook.").arg(fileName));
    }
    // A stray zero byte does no harm in a comment. In a value it is refused with its place, where it can now be seen.
    text.replace(QChar(), u'␀');
    text.remove(QChar(QChar::ByteOrderMark));
    text.replace(QLatin1String("\r\n"), QLatin1String("\n")).replace(u'\r', u'\n');
    if (QStringView(text).trimmed().isEmpty()) {
        throw InputError(Text::tr("%1 is empty.").arg(fileName));
    }
    return text;
}

} // namespace feederplan::io
