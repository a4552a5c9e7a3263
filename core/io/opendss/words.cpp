#include "core/io/opendss/words.h"

#include <QHash>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace feederplan::io::opendss {

namespace {

bool atComment(QStringView line, qsizetype at)
{
    return at >= line.size() || line[at] == u'!' || line.sliced(at).startsWith(u"//");
}

void skipBlanks(QStringView line, qsizetype& at)
{
    while (at < line.size() && line[at].isSpace()) {
        ++at;
    }
}

QString takeToken(QStringView line, qsizetype& at)
{
    skipBlanks(line, at);
    const qsizetype start = at;
    if (const qsizetype quote = at < line.size() ? QStringView(u"\"'([{").indexOf(line[at]) : -1; quote >= 0) {
        const qsizetype end = line.indexOf(QStringView(u"\"')]}")[quote], at + 1);
        at = end < 0 ? line.size() : end + 1;
        return line.sliced(start + 1, (end < 0 ? at : end) - start - 1).trimmed().toString();
    }
    while (!atComment(line, at) && !line[at].isSpace() && line[at] != u',' && line[at] != u'=') {
        ++at;
    }
    return line.sliced(start, at - start).toString();
}

bool applyOperator(const QString& name, std::vector<double>& stack)
{
    constexpr double degree = std::numbers::pi / 180;
    static const QHash<QString, double (*)(double)> unary{{"sqr", [](double x) { return x * x; }},
                                                          {"sqrt", [](double x) { return std::sqrt(x); }},
                                                          {"inv", [](double x) { return 1 / x; }},
                                                          {"ln", [](double x) { return std::log(x); }},
                                                          {"exp", [](double x) { return std::exp(x); }},
                                                          {"log10", [](double x) { return std::log10(x); }},
                                                          {"sin", [](double x) { return std::sin(x * degree); }},
                                                          {"cos", [](double x) { return std::cos(x * degree); }},
                                                          {"tan", [](double x) { return std::tan(x * degree); }},
                                                          {"asin", [](double x) { return std::asin(x) / degree; }},
                                                          {"acos", [](double x) { return std::acos(x) / degree; }},
                                                          {"atan", [](double x) { return std::atan(x) / degree; }}};
    static const QHash<QString, double (*)(double, double)> binary{
        {"+", [](double y, double x) { return y + x; }},
        {"-", [](double y, double x) { return y - x; }},
        {"*", [](double y, double x) { return y * x; }},
        {"/", [](double y, double x) { return y / x; }},
        {"^", [](double y, double x) { return std::pow(y, x); }},
        {"atan2", [](double y, double x) { return std::atan2(y, x) / degree; }}};
    if (name == u"pi") {
        stack.push_back(std::numbers::pi);
    } else if (unary.contains(name) && !stack.empty()) {
        stack.back() = unary[name](stack.back());
    } else if (name == u"swap" && stack.size() > 1) {
        std::swap(stack.back(), stack[stack.size() - 2]);
    } else if (binary.contains(name) && stack.size() > 1) {
        const double x = stack.back();
        stack.pop_back();
        stack.back() = binary[name](stack.back(), x);
    } else {
        return false;
    }
    return true;
}

} // namespace

std::vector<Word> splitWords(QStringView line)
{
    std::vector<Word> words;
    for (qsizetype at = 0; skipBlanks(line, at), !atComment(line, at);) {
        Word word{{}, takeToken(line, at)};
        skipBlanks(line, at);
        if (at < line.size() && line[at] == u'=') {
            word.name = word.value.toLower();
            word.value = takeToken(line, ++at);
            skipBlanks(line, at);
        }
        at += static_cast<int>(at < line.size() && line[at] == u',');
        if (!word.value.isEmpty() || !word.name.isEmpty()) {
            words.push_back(std::move(word));
        }
    }
    return words;
}

std::optional<double> evaluateNumber(const QString& text)
{
    std::vector<double> stack;
    bool ok = false;
    if (const double plain = text.toDouble(&ok); ok) {
        stack.push_back(plain);
    }
    for (const QString& item : ok ? QStringList() : splitArray(text)) {
        if (const double number = item.toDouble(&ok); ok) {
            stack.push_back(number);
        } else if (!applyOperator(item.toLower(), stack)) {
            return std::nullopt;
        }
    }
    return stack.size() == 1 && std::isfinite(stack.back()) ? std::optional(stack.back()) : std::nullopt;
}

QStringList splitArray(const QString& text)
{
    QStringList items;
    for (const Word& word : splitWords(QString(text).replace(u'|', u' '))) {
        items += word.name.isEmpty() ? word.value : word.name + u'=' + word.value;
    }
    return items;
}

const QStringList& propertiesOf(const QString& kind)
{
    static const QHash<QString, QStringList> table = [] {
        const QString element = " basefreq enabled like";
        const QString branch = " normamps emergamps faultrate pctperm repair" + element;
        const QString wire =
            " rdc rac runits gmrac gmrunits radius radunits normamps emergamps diam seasons ratings capradius like";
        const QString cable = " epsr inslayer diains diacable" + wire;
        const QString winding = " thermal n m flrise hsrise %loadloss %noloadloss normhkva emerghkva ";
        const QHash<QString, QString> lists{
            {"vsource", "bus1 basekv pu angle frequency phases mvasc3 mvasc1 x1r1 x0r0 isc3 isc1 r1 x1 r0 x0 scantype "
                        "sequence bus2 z1 z0 z2 puz1 puz0 puz2 basemva yearly daily duty model puzideal spectrum" +
                            element},
            {"line", "bus1 bus2 linecode length phases r1 x1 r0 x0 c1 c0 rmatrix xmatrix cmatrix switch rg xg rho "
                     "geometry units spacing wires earthmodel cncables tscables b1 b0 seasons ratings linetype" +
                         branch},
            {"linecode", "nphases r1 x1 r0 x0 c1 c0 units rmatrix xmatrix cmatrix basefreq normamps emergamps "
                         "faultrate pctperm repair kron rg xg rho neutral b1 b0 seasons ratings linetype like"},
            {"load", "phases bus1 kv kw pf model yearly daily duty growth conn kvar rneut xneut status class vminpu "
                     "vmaxpu vminnorm vminemerg xfkva allocationfactor kva %mean %stddev cvrwatts cvrvars kwh kwhdays "
                     "cfactor cvrcurve numcust zipv %seriesrl relweight vlowpu puxharm xrharm spectrum" +
                         element},
            {"transformer",
             "phases windings wdg bus conn kv kva tap %r rneut xneut buses conns kvs kvas taps xhl xht xlt xscarray" +
                 winding +
                 "sub maxtap mintap numtaps subname %imag ppm_antifloat %rs bank xfmrcode xrconst x12 x13 x23 leadlag "
                 "wdgcurrents core rdcohms seasons ratings" +
                 branch},
            {"xfmrcode", "phases windings wdg conn kv kva tap %r rneut xneut conns kvs kvas taps xhl xht xlt xscarray" +
                             winding +
                             "maxtap mintap numtaps %imag ppm_antifloat %rs x12 x13 x23 rdcohms seasons ratings like"},
            {"capacitor", "bus1 bus2 phases kvar kv conn cmatrix cuf r xl harm numsteps states" + branch},
            {"reactor",
             "bus1 bus2 phases kvar kv conn rmatrix xmatrix parallel r x rp z1 z2 z0 z rcurve lcurve lmh" + branch},
            {"generator", "phases bus1 kv kw pf kvar model vminpu vmaxpu yearly daily duty dispmode dispvalue conn "
                          "rneut xneut status class vpu maxkvar minkvar pvfactor forceon kva mva xd xdp xdpp h d "
                          "usermodel userdata shaftmodel shaftdata dutystart debugtrace balanced xrdp spectrum" +
                              element},
            {"pvsystem",
             "phases bus1 kv irradiance pmpp %pmpp temperature pf conn kvar kva %cutin %cutout effcurve p-tcurve %r %x "
             "model vminpu vmaxpu balanced limitcurrent yearly daily duty tyearly tdaily tduty class usermodel "
             "userdata debugtrace varfollowinverter dutystart wattpriority pfpriority kvarmax kvarmaxabs spectrum" +
                 element},
            {"regcontrol", "transformer winding vreg band ptratio ctprim r x bus delay reversible revvreg revband revr "
                           "revx tapdelay debugtrace maxtapchange inversetime tapwinding vlimit ptphase revthreshold "
                           "revdelay revneutral eventlog remoteptratio tapnum reset ldc_z rev_z cogen" +
                               element},
            {"capcontrol",
             "element terminal capacitor type ptratio ctratio onsetting offsetting delay voltoverride vmax "
             "vmin delayoff deadtime ctphase ptphase vbus eventlog usermodel userdata pctminkvar reset "
             "controlsignal" +
                 element},
            {"loadshape",
             "npts interval mult hour mean stddev csvfile sngfile dblfile action qmult useactual pmax qmax "
             "sinterval minterval pbase qbase pmult pqcsvfile memorymapping interpolation like"},
            {"swtcontrol", "switchedobj switchedterm action lock delay normal state reset" + element},
            {"wiredata", wire},
            {"cndata", "k diastrand gmrstrand rstrand" + cable},
            {"tsdata", "diashield tapelayer tapelap" + cable},
            {"linespacing", "nconds nphases x h units like"},
            {"linegeometry", "nconds nphases cond wire x h units normamps emergamps reduce spacing wires cncable "
                             "tscable cncables tscables seasons ratings linetype like"}};
        QHash<QString, QStringList> split;
        for (auto list = lists.begin(); list != lists.end(); ++list) {
            split[list.key()] = list->split(u' ', Qt::SkipEmptyParts);
        }
        return split;
    }();
    static const QStringList none;
    const auto found = table.constFind(kind);
    return found == table.cend() ? none : *found;
}

qsizetype findAbbreviated(const QStringList& names, const QString& name)
{
    if (const qsizetype exact = names.indexOf(name); exact >= 0) {
        return exact;
    }
    const auto found = std::ranges::find_if(names, [&](const QString& each) { return each.startsWith(name); });
    return found == names.end() ? -1 : found - names.begin();
}

} // namespace feederplan::io::opendss
