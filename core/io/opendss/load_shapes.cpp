#include "core/io/opendss/load_shapes.h"

#include "core/io/decoding.h"
#include "core/io/opendss/words.h"
#include "core/study/named.h"

#include <QtEndian>

#include <cmath>

namespace feederplan::io::opendss {

namespace {

/// A column, counted from 0, of a file of text or of binary numbers.
struct ShapeColumn {
    QString format; ///< The property that names the file, such as "sngfile".
    QString file;
    int column = 0;
    bool hasHeader = false;
};

template <class Number>
std::vector<double> binaryColumn(const QByteArray& bytes, int column)
{
    constexpr auto size = static_cast<qsizetype>(sizeof(Number));
    std::vector<double> values;
    for (qsizetype at = column * size; at + size <= bytes.size(); at += (column + 1) * size) {
        values.push_back(qFromLittleEndian<Number>(bytes.constData() + at));
    }
    return values;
}

std::vector<double> valuesIn(const ShapeColumn& source, const Property& property, const ShapeFileReader& readFile)
{
    const QByteArray bytes = readFile(property, source.file);
    if (source.format == u"sngfile" || source.format == u"dblfile") {
        return source.format == u"sngfile" ? binaryColumn<float>(bytes, source.column)
                                           : binaryColumn<double>(bytes, source.column);
    }
    const QString text = decodeText(bytes, source.file);
    std::vector<double> values;
    int number = 0;
    for (const QStringView line : QStringView(text).tokenize(u'\n')) {
        const std::vector<Word> words = splitWords(line);
        if (++number > static_cast<int>(source.hasHeader) && !words.empty()) {
            const QString cell = source.column < count(words) ? words[source.column].value : QString();
            values.push_back(Property{property.name, cell, {source.file, number}}.number());
        }
    }
    return values;
}

/// Of `mult` or `qmult`: the values themselves, or "file=name col=2 header=yes".
std::vector<double> arrayOf(const Property& property, const ShapeFileReader& readFile)
{
    const std::vector<Word> words = splitWords(property.text);
    if (words.empty() || !words[0].name.endsWith(u"file")) {
        return property.numbers();
    }
    ShapeColumn source{words[0].name, words[0].value};
    for (const Word& word : words) {
        const Property option{word.name, word.value, property.place};
        if (word.name.startsWith(u"col")) {
            source.column = option.whole(1, 16384) - 1;
        } else if (word.name.startsWith(u'h')) {
            source.hasHeader = option.yes();
        }
    }
    return valuesIn(source, property, readFile);
}

bool isActual(const Object& shape)
{
    bool actual = false;
    for (const Property& property : shape.properties) {
        if (property.name == u"useactual") {
            actual = property.yes();
        } else if (property.name == u"action" && property.text.startsWith(u'n', Qt::CaseInsensitive)) {
            actual = false; // Normalising makes multipliers of the values.
        }
    }
    return actual;
}

} // namespace

std::optional<QString> peakOfActualShape(const Object& shape, const ShapeFileReader& readFile)
{
    if (!isActual(shape)) {
        return std::nullopt;
    }
    std::vector<double> kw;
    std::vector<double> kvar;
    int hourColumns = 0; // Without a fixed interval, each row of a file starts with its hour.
    for (const Property& property : shape.properties) {
        const QString& name = property.name;
        if (name.endsWith(u"interval")) {
            hourColumns = static_cast<int>(property.number() == 0);
        } else if (name.endsWith(u"mult")) {
            (name == u"qmult" ? kvar : kw) = arrayOf(property, readFile);
        } else if (name.endsWith(u"file")) {
            kw = valuesIn({name, property.text, hourColumns}, property, readFile);
            if (name == u"pqcsvfile") {
                kvar = valuesIn({name, property.text, hourColumns + 1}, property, readFile);
            }
        }
    }
    if (const Property* points = shape.find("npts")) {
        kw.resize(std::min(count(kw), points->whole(0, std::numeric_limits<int>::max())));
    }
    if (kw.empty()) {
        throw shape.place.error(Text::tr("loadshape.%1 is in kW (useactual), but has no values").arg(shape.name));
    }
    kvar.resize(kw.size());
    const auto peak = std::ranges::max_element(kw, {}, [](double value) { return std::abs(value); });
    return QString::number(*peak, 'g', 17) + u' ' + QString::number(kvar[peak - kw.begin()], 'g', 17);
}

} // namespace feederplan::io::opendss
