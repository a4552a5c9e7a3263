#include "core/io/opendss/script.h"

#include "core/io/decoding.h"
#include "core/io/files.h"
#include "core/io/import_limits.h"
#include "core/io/opendss/load_shapes.h"
#include "core/io/opendss/words.h"
#include "core/io/tables/table.h"
#include "core/study/named.h"

#include <QDir>
#include <QFileInfo>
#include <QRegularExpression>

#include <span>
#include <utility>

namespace feederplan::io::opendss {

namespace {

using Words = std::span<const Word>;

/// In OpenDSS's order as far as it decides between abbreviations. Those that are not handled only solve or report.
const QStringList& commands()
{
    static const QStringList list =
        QStringLiteral("new edit more m ~ select save show solve enable disable plot reset compile set dump open "
                       "close redirect help quit ? next panel sample clear about calcvoltagebases setkvbase buildy "
                       "get init export fileedit voltages currents powers seqvoltages seqcurrents seqpowers losses "
                       "phaselosses cktlosses allocateloads formedit totals capacity classes userclasses zsc zsc10 "
                       "zscrefresh ysc puvoltages varvalues varnames buscoords makebuslist makeposseq reduce "
                       "interpolate alignfile top rotate vdiff summary distribute di_plot comparecases yearlycurves "
                       "cd visualize closedi doscmd estimate reconductor addbusmarker uuids guids setloadandgenkv "
                       "cvrtloadshapes nodediff rephase setbusxy updatestorage obfuscate latlongcoords batchedit "
                       "pstcalc variable reprocessbuses clearbusmarkers relcalc var cleanup finishtimestep nodelist "
                       "remove calcincmatrix calclaplacian clearall solveall wait totalpowers giscoords "
                       "calcincmatrix_o zsc012 allpceatbus allpdeatbus exportoverloads exportvviolations "
                       "aggregateprofiles connect disconnect _docontrolactions _initsnap _samplecontrols "
                       "_showcontrolqueue _solvedirect _solvenocontrol _solvepflow")
            .split(u' ');
    return list;
}

/// As Windows finds it: with backslashes, and whatever the case. Empty where there is no such file or folder.
QString locate(const QString& folder, QString relative)
{
    relative.replace(u'\\', u'/');
    QString path = QDir(folder).filePath(relative);
    if (QFileInfo::exists(path)) {
        return path;
    }
    path = folder;
    for (const QString& part : relative.split(u'/', Qt::SkipEmptyParts)) {
        const QStringList entries = QDir(path).entryList(QDir::AllEntries | QDir::Hidden);
        const qsizetype found = indexIgnoringCase(entries, part);
        if (found < 0) {
            return {};
        }
        path += u'/' + entries[found];
    }
    return path;
}

QFileInfo findFile(const QString& folder, const QString& name)
{
    if (folder.isEmpty()) {
        return {};
    }
    const QString bare = QString(name).replace(u'\\', u'/').section(u'/', -1);
    for (const QString& tried : {name, name + ".dss", name.contains(u':') ? bare : name}) {
        if (const QFileInfo file(locate(folder, tried)); file.isFile()) {
            return file;
        }
    }
    return {};
}

QFileInfo needFile(const QString& folder, const QString& name, const Place& place)
{
    const QFileInfo file = findFile(folder, name);
    if (!file.isFile()) {
        throw place.error(Text::tr("the file \"%1\" is not found").arg(name.left(200)));
    }
    return file;
}

class Runner {
public:
    Circuit run(const QString& text, const QString& path)
    {
        const QFileInfo file(path);
        if (file.isAbsolute() && file.isFile()) {
            m_folder = file.absolutePath();
            m_openFiles += file.canonicalFilePath();
        }
        m_bytesLeft -= text.size();
        runText(text, file.fileName());
        return std::move(m_circuit);
    }

private:
    void runText(const QString& text, const QString& fileName)
    {
        int number = 0;
        bool inComment = false;
        for (const QStringView line : QStringView(text).tokenize(u'\n')) {
            m_place = {fileName, ++number};
            const QStringView code = line.trimmed();
            inComment = inComment || code.startsWith(u"/*");
            if (inComment) {
                inComment = !code.contains(u"*/");
                continue;
            }
            // "~" needs no blank after it.
            std::vector<Word> words = splitWords(code.startsWith(u'~') ? code.sliced(1) : code);
            substitute(words);
            if (code.startsWith(u'~')) {
                edit(active(), words);
            } else if (!words.empty()) {
                runCommand(words);
            }
        }
    }

    void substitute(std::vector<Word>& words)
    {
        for (Word& word : words) {
            const QString variable = word.value.startsWith(u'@') ? word.value.section(u'.', 0, 0).toLower() : QString();
            if (m_variables.contains(variable)) {
                word.value.replace(0, variable.size(), m_variables[variable]);
                spend(word.value.size());
            }
        }
    }

    /// Bounds the work of commands that multiply it, such as `like` and `batchedit`.
    void spend(qint64 steps)
    {
        m_work += steps;
        if (m_work > limit::cells) {
            throw m_place.error(Text::tr("the script sets more than %1 values").arg(limit::cells));
        }
    }

    void runCommand(Words words)
    {
        if (!words[0].name.isEmpty()) {
            assign(words);
            return;
        }
        const QString command = commands().value(findAbbreviated(commands(), words[0].value.toLower()));
        const Words rest = words.subspan(1);
        const QString first = rest.empty() ? QString() : rest[0].value;
        const Words after = rest.empty() ? rest : rest.subspan(1);
        if (command.isEmpty()) {
            throw m_place.error(Text::tr("\"%1\" is not a command of OpenDSS").arg(words[0].value.left(60)));
        }
        if (command == u"new") {
            edit(create(first), after);
        } else if (command == u"edit" || command == u"select") {
            edit(select(first), command == u"edit" ? after : Words());
        } else if (command == u"more" || command == u"m") {
            edit(active(), rest);
        } else if (command == u"batchedit") {
            batchEdit(first, after);
        } else if (command == u"enable" || command == u"disable") {
            const Word enabled{"enabled", command == u"enable" ? "yes" : "no"};
            first.endsWith(u".*") ? batchEdit(first.chopped(1), {&enabled, 1}) : edit(select(first), {&enabled, 1});
        } else if (command == u"open" || command == u"close") {
            setTerminal(select(first), after, command == u"open");
        } else if (command == u"redirect" || command == u"compile") {
            redirect(first, command == u"compile");
        } else if (command == u"set" || command == u"solve") {
            setOptions(rest);
        } else if (command == u"clear" || command == u"clearall") {
            m_circuit = {.frequencyHz = m_circuit.frequencyHz};
            m_active = -1;
            m_shapePeaks.clear();
        } else {
            runOtherCommand(command, first, rest);
        }
    }

    void runOtherCommand(const QString& command, const QString& first, Words words)
    {
        static const QStringList changing{"allocateloads", "makeposseq", "reduce",  "distribute",
                                          "doscmd",        "estimate",   "rephase", "setkvbase"};
        if (command == u"buscoords" || command == u"latlongcoords") {
            readCoordinates(first, command == u"latlongcoords");
        } else if (command == u"setbusxy" && words.size() >= 3) {
            const bool swapped = words[1].name == u"y";
            m_circuit.coordinates[first.toLower()] = {property(words[swapped ? 2 : 1]).number(),
                                                      property(words[swapped ? 1 : 2]).number()};
        } else if (command == u"var") {
            for (const Word& word : words) {
                if (!word.name.isEmpty()) {
                    m_variables[word.name] = word.value;
                }
            }
        } else if (command == u"cd") {
            changeFolder(first);
        } else if (command == u"remove" || command == u"reconductor") {
            throw m_place.error(
                Text::tr("the command %1 is not supported. Run \"Save Circuit\" in OpenDSS, and import what it writes")
                    .arg(command));
        } else if (changing.contains(command)) {
            m_circuit.leftOut.add(Text::tr("Commands that are not carried out: %1."), command);
        }
    }

    [[nodiscard]] Property property(const Word& word) const { return {word.name, word.value, m_place}; }

    /// "Line.a.r1=2", or "r1=2" for the active object.
    void assign(Words words)
    {
        std::vector<Word> rest(words.begin(), words.end());
        const QString target = words[0].name.section(u'.', 0, -2);
        rest[0].name = words[0].name.section(u'.', -1);
        edit(target.isEmpty() ? active() : select(target), rest);
    }

    [[nodiscard]] std::pair<QString, QString> splitName(const QString& full) const
    {
        if (!full.contains(u'.') && m_active >= 0 && !full.isEmpty()) {
            return {m_circuit.objects[m_active].kind, full};
        }
        if (full.section(u'.', 1).isEmpty()) {
            throw m_place.error(Text::tr("\"%1\" must be a class and a name, such as Line.L1").arg(full.left(60)));
        }
        const QString kind = full.section(u'.', 0, 0).toLower();
        return kind == u"circuit" ? std::pair<QString, QString>("vsource", "source")
                                  : std::pair(kind, full.section(u'.', 1));
    }

    int create(const QString& full)
    {
        const auto [kind, name] = splitName(full);
        const QString key = kind + u'.' + name.toLower();
        if (full.startsWith(u"circuit.", Qt::CaseInsensitive)) {
            m_circuit.title = full.section(u'.', 1);
        }
        if (m_circuit.positions.contains(key)) {
            // OpenDSS warns, and edits the one that it has.
            if (!kind.endsWith(u"code")) {
                m_circuit.leftOut.add(Text::tr("Earlier values of what is defined twice: %1."), full);
            }
        } else {
            spend(10);
            m_circuit.positions.insert(key, count(m_circuit.objects));
            m_circuit.objects.push_back({.kind = kind, .name = name, .place = m_place});
        }
        return m_active = m_circuit.positions[key];
    }

    int select(const QString& full)
    {
        const auto [kind, name] = splitName(full);
        // OpenDSS has some of these built in.
        if ((propertiesOf(kind).isEmpty() || kind == u"loadshape") &&
            !m_circuit.positions.contains(kind + u'.' + name.toLower())) {
            return create(full);
        }
        return m_active = static_cast<int>(&m_circuit.named(kind, name, m_place) - m_circuit.objects.data());
    }

    [[nodiscard]] int active() const
    {
        if (m_active < 0) {
            throw m_place.error(Text::tr("there is no element to go on with"));
        }
        return m_active;
    }

    void edit(int position, Words words)
    {
        Object& object = m_circuit.objects[position];
        const QStringList& names = propertiesOf(object.kind);
        qsizetype index = -1;
        m_shapePeaks.remove(position);
        for (const Word& word : names.isEmpty() ? Words() : words) {
            spend(1 + word.value.size() / 64);
            index = word.name.isEmpty() ? index + 1 : findAbbreviated(names, word.name);
            const Property given{names.value(index), word.value, m_place, m_folder};
            if (given.name.isEmpty()) {
                m_circuit.leftOut.add(Text::tr("Properties that are not known: %1."),
                                      Text::tr("%1 of %2.%3")
                                          .arg(word.name.isEmpty() ? word.value : word.name, object.kind, object.name));
                index = names.size();
            } else if (given.name == u"like") {
                const std::vector<Property> others = m_circuit.named(object.kind, word.value, m_place).properties;
                spend(count(others));
                object.properties.insert(object.properties.end(), others.begin(), others.end());
            } else if (given.name == u"enabled") {
                object.enabled = given.yes();
            } else if (!given.text.isEmpty()) {
                object.properties.push_back(given);
                takePeakOfShape(object, given);
            }
        }
    }

    /// Naming a shape that is in kW sets a load or generator to the peak that the shape has at that moment.
    void takePeakOfShape(Object& object, const Property& given)
    {
        if ((object.kind != u"load" && object.kind != u"generator") ||
            (given.name != u"yearly" && given.name != u"daily" && given.name != u"duty")) {
            return;
        }
        const int shape = m_circuit.positions.value("loadshape." + given.text.toLower(), -1);
        if (shape >= 0 && !m_shapePeaks.contains(shape)) {
            spend(count(m_circuit.objects[shape].properties));
            m_shapePeaks[shape] =
                peakOfActualShape(m_circuit.objects[shape], [this](const Property& naming, const QString& name) {
                    return bytesOf(needFile(naming.folder, name, naming.place));
                });
        }
        if (const std::optional<QString> peak = m_shapePeaks.value(shape)) {
            object.properties.push_back({shapePeakProperty.toString(), *peak, m_place});
        }
    }

    void batchEdit(const QString& target, Words words)
    {
        const QString kind = target.section(u'.', 0, 0).toLower();
        const QRegularExpression pattern("(*LIMIT_MATCH=10000)" + target.section(u'.', 1),
                                         QRegularExpression::CaseInsensitiveOption);
        if (!pattern.isValid()) {
            throw m_place.error(Text::tr("\"%1\" is not a regular expression").arg(target.section(u'.', 1).left(60)));
        }
        spend(count(m_circuit.objects));
        for (int position = 0; position < count(m_circuit.objects); ++position) {
            if (m_circuit.objects[position].kind == kind && m_circuit.objects[position].name.contains(pattern)) {
                edit(position, words);
            }
        }
    }

    void setTerminal(int position, Words words, bool open)
    {
        Object& object = m_circuit.objects[position];
        const int bit = 1 << (words.empty() ? 1 : property({"term", words[0].value}).whole(0, 9));
        if (words.size() > 1 && property({"cond", words[1].value}).number() > 0 && object.phases() > 1) {
            m_circuit.leftOut.add(Text::tr("The switching of single conductors: %1."),
                                  object.kind + u'.' + object.name);
        } else {
            object.openTerminals = open ? object.openTerminals | bit : object.openTerminals & ~bit;
        }
    }

    void setOptions(Words words)
    {
        for (const Word& word : words) {
            const auto is = [&](QStringView option, int letters) {
                return word.name.size() >= letters && option.startsWith(word.name);
            };
            if (is(u"voltagebases", 4)) {
                m_circuit.voltageBases = property(word).numbers();
            } else if (is(u"defaultbasefrequency", 8) || is(u"basefrequency", 5)) {
                m_circuit.frequencyHz = property(word).number();
            } else if (is(u"loadmult", 6)) {
                m_circuit.loadMultiplier = property(word).number();
            } else if (is(u"genmult", 4)) {
                m_circuit.generationMultiplier = property(word).number();
            } else if (is(u"controlmode", 4)) {
                m_circuit.controlsAct = !word.value.startsWith(u"of", Qt::CaseInsensitive);
            } else if ((is(u"cktmodel", 3) && word.value.startsWith(u'p', Qt::CaseInsensitive)) ||
                       (is(u"loadmodel", 6) && word.value.startsWith(u'a', Qt::CaseInsensitive)) ||
                       (is(u"year", 4) && evaluateNumber(word.value) > 1)) {
                m_circuit.leftOut.add(Text::tr("Options that change the powers in OpenDSS, but not here: %1."),
                                      word.name + u'=' + word.value);
            } else if (is(u"datapath", 5)) {
                changeFolder(word.value);
            } else if (is(u"allocationfactors", 5) || is(u"cfactors", 4)) {
                const Word factor{word.name.startsWith(u'a') ? "allocationfactor" : "cfactor", word.value};
                batchEdit("load.", {&factor, 1});
            }
        }
    }

    /// Scripts often name a folder of their author's computer, and then their own folder serves.
    void changeFolder(const QString& folder)
    {
        if (const QString found = m_folder.isEmpty() ? QString() : locate(m_folder, folder); QFileInfo(found).isDir()) {
            m_folder = found;
        }
    }

    QByteArray bytesOf(const QFileInfo& file)
    {
        if (++m_filesRead > limit::redirects || file.size() > m_bytesLeft) {
            throw m_place.error(Text::tr("the script reads more than %1 files or %2 MB")
                                    .arg(limit::redirects)
                                    .arg(limit::fileBytes / 1'000'000));
        }
        const QByteArray bytes = file.size() == 0 ? QByteArray() : readFile(file.filePath(), limit::fileBytes);
        m_bytesLeft -= bytes.size();
        return bytes;
    }

    QString load(const QFileInfo& file)
    {
        const QByteArray bytes = bytesOf(file);
        return bytes.trimmed().isEmpty() ? QString() : decodeText(bytes, file.fileName());
    }

    void redirect(const QString& name, bool staysThere)
    {
        const QFileInfo file = needFile(m_folder, name, m_place);
        if (m_openFiles.contains(file.canonicalFilePath())) {
            throw m_place.error(Text::tr("the redirect to %1 leads round in a loop").arg(file.fileName()));
        }
        if (m_openFiles.size() > limit::redirectDepth) {
            throw m_place.error(Text::tr("redirects are nested more than %1 deep").arg(limit::redirectDepth));
        }
        const QString text = load(file);
        const QString before = std::exchange(m_folder, file.absolutePath());
        m_openFiles += file.canonicalFilePath();
        runText(text, file.fileName());
        m_openFiles.removeLast();
        m_folder = staysThere ? file.absolutePath() : before;
    }

    void readCoordinates(const QString& name, bool latitudeFirst)
    {
        const QFileInfo file = findFile(m_folder, name);
        if (!file.isFile()) {
            m_circuit.leftOut.add(Text::tr("Bus coordinates from files that are not found: %1."), name);
            return;
        }
        const QString text = load(file);
        for (const QStringView line : QStringView(text).tokenize(u'\n')) {
            const std::vector<Word> words = splitWords(line);
            const auto x = words.size() < 3 ? std::nullopt : evaluateNumber(words[latitudeFirst ? 2 : 1].value);
            const auto y = words.size() < 3 ? std::nullopt : evaluateNumber(words[latitudeFirst ? 1 : 2].value);
            if (x && y) {
                m_circuit.coordinates[words[0].value.toLower()] = {*x, *y};
            }
        }
    }

    Circuit m_circuit;
    Place m_place;
    int m_active = -1;
    QString m_folder; ///< Empty where no files may be read.
    QStringList m_openFiles;
    QHash<QString, QString> m_variables;
    QHash<int, std::optional<QString>> m_shapePeaks; ///< By position, so that each shape's file is read once.
    qint64 m_bytesLeft = limit::fileBytes;
    qint64 m_work = 0;
    int m_filesRead = 0;
};

} // namespace

Circuit runScript(const QString& text, const QString& path)
{
    return Runner().run(text, path);
}

} // namespace feederplan::io::opendss
