#include "core/io/import_limits.h"
#include "core/io/tables/table.h"
#include "core/study/text.h"

#include <QDateTime>
#include <QDir>
#include <QRegularExpression>
#include <QXmlStreamReader>

#include <zip.h>

#include <array>
#include <cmath>
#include <memory>

namespace feederplan::io {

namespace {

class Archive {
public:
    Archive(const QByteArray& bytes, const QString& fileName) : m_file(fileName)
    {
        zip_source_t* source = zip_source_buffer_create(bytes.constData(), bytes.size(), 0, nullptr);
        m_zip.reset(source != nullptr ? zip_open_from_source(source, ZIP_RDONLY, nullptr) : nullptr);
        if (!m_zip) {
            zip_source_free(source);
            throw damaged();
        }
    }

    [[nodiscard]] InputError damaged() const
    {
        return InputError(Text::tr("%1 is a damaged or incomplete workbook.").arg(m_file));
    }

    /// Calls `visit` at each opening tag of a part. False where there is no such part.
    template <class Visit>
    bool walk(const QString& part, Visit visit)
    {
        const zip_int64_t index = zip_name_locate(m_zip.get(), part.toUtf8().constData(), ZIP_FL_NOCASE);
        if (index < 0) {
            return false;
        }
        QXmlStreamReader xml(unpack(index));
        while (!xml.atEnd()) {
            const auto token = xml.readNext();
            if (token == QXmlStreamReader::DTD) {
                throw damaged(); // No workbook has one, and its entities could grow without bound.
            }
            if (token == QXmlStreamReader::StartElement) {
                visit(xml);
            }
        }
        if (xml.hasError()) {
            throw damaged();
        }
        return true;
    }

private:
    QByteArray unpack(zip_int64_t index)
    {
        zip_stat_t stated;
        const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(zip_fopen_index(m_zip.get(), index, 0),
                                                                     zip_fclose);
        if (!file || zip_stat_index(m_zip.get(), index, 0, &stated) != 0) {
            throw damaged();
        }
        if (stated.size > m_bytesLeft) {
            throw InputError(Text::tr("%1 unpacks to more than the %2 MB that can be read. Keep only the sheets that "
                                      "are needed.")
                                 .arg(m_file, QString::number(limit::unpackedBytes / 1'000'000)));
        }
        m_bytesLeft -= stated.size;
        QByteArray bytes;
        std::array<char, 65536> buffer{};
        for (zip_int64_t got = 0; (got = zip_fread(file.get(), buffer.data(), buffer.size())) != 0;) {
            if (got < 0 || static_cast<zip_uint64_t>(bytes.size() + got) > stated.size) {
                throw damaged();
            }
            bytes.append(buffer.data(), got);
        }
        return bytes;
    }

    QString m_file;
    zip_uint64_t m_bytesLeft = limit::unpackedBytes;
    std::unique_ptr<zip_t, void (*)(zip_t*)> m_zip{nullptr, zip_discard};
};

QString attribute(const QXmlStreamReader& xml, QStringView name)
{
    for (const QXmlStreamAttribute& each : xml.attributes()) {
        if (each.name() == name) {
            return each.value().toString();
        }
    }
    return {};
}

struct CellContent {
    QString text;
    bool formula = false;
    bool hasValue = false;
};

/// The text of a cell or shared string, without its phonetic hints.
CellContent readContent(QXmlStreamReader& xml)
{
    CellContent content;
    for (int depth = 1; depth > 0 && !xml.atEnd();) {
        xml.readNext();
        if (!xml.isStartElement()) {
            depth -= static_cast<int>(xml.isEndElement());
        } else if (xml.name() == u"t" || xml.name() == u"v") {
            content.text += xml.readElementText();
            content.hasValue = true;
        } else if (xml.name() == u"rPh" || xml.name() == u"f") {
            content.formula = content.formula || xml.name() == u"f";
            xml.skipCurrentElement();
        } else {
            ++depth;
        }
    }
    content.text = content.text.trimmed();
    return content;
}

bool isText(const QString& cellType)
{
    return !cellType.isEmpty() && cellType != u"n";
}

bool showsDate(int formatId, QString code)
{
    static const QRegularExpression literals(QStringLiteral(R"("[^"]*"|\\.|\[[^\]hH]*\]|[_*].|General)"),
                                             QRegularExpression::CaseInsensitiveOption);
    static const QRegularExpression parts(QStringLiteral("[dmyhsDMYHS]"));
    if (code.isEmpty()) {
        return (formatId >= 14 && formatId <= 22) || (formatId >= 45 && formatId <= 47);
    }
    code.truncate(255);
    return code.remove(literals).contains(parts);
}

class Workbook {
public:
    Workbook(const QByteArray& bytes, const QString& fileName) : m_archive(bytes, fileName), m_file(fileName) {}

    std::vector<Table> read()
    {
        std::vector<std::pair<QString, QString>> sheets;
        const bool found = m_archive.walk("xl/workbook.xml", [&](QXmlStreamReader& xml) {
            if (xml.name() == u"sheet" && !attribute(xml, u"state").contains(u"hidden", Qt::CaseInsensitive)) {
                sheets.emplace_back(attribute(xml, u"name"), attribute(xml, u"id"));
            } else if (xml.name() == u"workbookPr" && QStringList{"1", "true"}.contains(attribute(xml, u"date1904"))) {
                m_dayZero = QDate(1904, 1, 1);
            }
        });
        if (!found) {
            throw InputError(
                Text::tr("%1 is a zip archive, but no xlsx workbook. Unpack it, or save it as xlsx or CSV.")
                    .arg(m_file));
        }
        QHash<QString, QString> parts;
        m_archive.walk("xl/_rels/workbook.xml.rels", [&](QXmlStreamReader& xml) {
            const QString target = attribute(xml, u"Target");
            const QString part = target.startsWith(u'/') ? target.mid(1) : QDir::cleanPath("xl/" + target);
            parts[attribute(xml, u"Id")] = part;
            parts[attribute(xml, u"Type").section(u'/', -1)] = part;
        });
        m_archive.walk(parts.value("sharedStrings", "xl/sharedStrings.xml"), [&](QXmlStreamReader& xml) {
            if (xml.name() == u"si") {
                m_strings += readContent(xml).text;
                checkSize(m_strings.size(), 0);
            }
        });
        readStyles(parts.value("styles", "xl/styles.xml"));
        std::vector<Table> tables;
        for (const auto& [name, id] : sheets) {
            Table table{Text::tr("%1, sheet %2").arg(m_file, name), {}, readSheet(parts.value(id))};
            if (!table.rows.empty()) {
                tables.push_back(std::move(table));
            }
        }
        if (tables.empty()) {
            throw InputError(Text::tr("%1 is empty.").arg(m_file));
        }
        return tables;
    }

private:
    void checkSize(qint64 cells, qint64 rows) const
    {
        if (cells > limit::cells || rows > limit::rows) {
            throw InputError(Text::tr("%1 has more than the %2 rows or %3 cells that can be read. Keep only the rows "
                                      "and columns that are needed.")
                                 .arg(m_file, QString::number(limit::rows), QString::number(limit::cells)));
        }
    }

    void readStyles(const QString& part)
    {
        QHash<int, QString> codes;
        bool ofCells = false;
        m_archive.walk(part, [&](QXmlStreamReader& xml) {
            const int id = attribute(xml, u"numFmtId").toInt();
            if (xml.name() == u"numFmt") {
                codes[id] = attribute(xml, u"formatCode");
            } else if (xml.name() == u"cellXfs" || xml.name() == u"cellStyleXfs") {
                ofCells = xml.name() == u"cellXfs";
            } else if (xml.name() == u"xf" && ofCells) {
                m_dateStyles += showsDate(id, codes.value(id));
            }
        });
    }

    QString readCell(QXmlStreamReader& xml)
    {
        const QString type = attribute(xml, u"t");
        const bool date = m_dateStyles.value(attribute(xml, u"s").toInt());
        const CellContent content = readContent(xml);
        if (content.formula && content.text.isEmpty() && (!content.hasValue || type != u"str")) {
            return Text::tr("a formula that was never calculated");
        }
        if (type == u"s") {
            return content.text.isEmpty() ? QString() : m_strings.value(content.text.toInt());
        }
        bool number = false;
        const double value = content.text.toDouble(&number);
        if (!number || isText(type)) {
            return content.text;
        }
        if (date && value >= 0 && value < 3e6) {
            const QDateTime time = m_dayZero.startOfDay(Qt::UTC).addSecs(std::llround(value * 86400));
            return time.toString(value <= 1 ? u"HH:mm:ss" : u"yyyy-MM-dd HH:mm:ss");
        }
        return QString::number(value, 'g', 15);
    }

    std::vector<Row> readSheet(const QString& part)
    {
        std::vector<Row> rows;
        int line = 0;
        int column = 0;
        const bool found = m_archive.walk(part, [&](QXmlStreamReader& xml) {
            if (xml.name() == u"row") {
                line = std::min(std::max(attribute(xml, u"r").toInt(), line + 1), 2 * limit::rows);
                column = 0;
            } else if (xml.name() == u"c") {
                column = std::max(columnOf(attribute(xml, u"r")), column + 1);
                const bool ofText = isText(attribute(xml, u"t"));
                const QString text = readCell(xml);
                if (text.isEmpty()) {
                    return;
                }
                if (rows.empty() || rows.back().line != line) {
                    rows.push_back({line, {}});
                }
                QStringList& cells = rows.back().cells;
                m_cells += std::max<qint64>(column - cells.size(), 1);
                checkSize(m_cells, line);
                cells.resize(column - 1);
                cells += text;
                if (ofText && (text.contains(u'.') || text.contains(u','))) {
                    rows.back().typed += column - 1;
                }
            }
        });
        if (!found) {
            throw m_archive.damaged();
        }
        return rows;
    }

    /// From 1, for a reference such as "AB12".
    static int columnOf(const QString& reference)
    {
        int column = 0;
        for (int i = 0; i < 3 && i < reference.size() && reference[i] >= u'A' && reference[i] <= u'Z'; ++i) {
            column = column * 26 + reference[i].unicode() - u'A' + 1;
        }
        return column;
    }

    Archive m_archive;
    QString m_file;
    QStringList m_strings;
    QList<bool> m_dateStyles;
    QDate m_dayZero{1899, 12, 30};
    qint64 m_cells = 0;
};

} // namespace

bool isZip(const QByteArray& bytes)
{
    return bytes.startsWith("PK\x03\x04");
}

std::vector<Table> readWorkbook(const QByteArray& bytes, const QString& fileName)
{
    return Workbook(bytes, fileName).read();
}

} // namespace feederplan::io
