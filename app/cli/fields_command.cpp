#include "app/cli/commands.h"
#include "app/cli/terminal.h"
#include "core/study/fields.h"
#include "core/study/text.h"

#include <QJsonArray>
#include <QJsonDocument>

namespace feederplan::cli {

namespace {

constexpr double unbounded = 1e12;

QString rangeText(const Field& field)
{
    const bool hasMin = field.min > -unbounded;
    const bool hasMax = field.max < unbounded;
    return hasMin && hasMax ? Text::tr("%1 to %2").arg(formatNumber(field.min), formatNumber(field.max))
           : hasMin         ? Text::tr("%1 or more").arg(formatNumber(field.min))
           : hasMax         ? Text::tr("up to %1").arg(formatNumber(field.max))
                            : Text::tr("any number");
}

QString allowedText(const Field& field)
{
    QStringList choices;
    for (const Choice& choice : field.choices) {
        choices << choice.key;
    }
    const QString text = field.type == FieldType::Number    ? rangeText(field)
                         : field.type == FieldType::Integer ? Text::tr("whole, %1").arg(rangeText(field))
                         : field.type == FieldType::Numbers ? Text::tr("list, each %1").arg(rangeText(field))
                         : field.type == FieldType::Names   ? Text::tr("list of names")
                         : field.type == FieldType::Flag    ? QStringLiteral("true, false")
                         : field.type == FieldType::Text    ? Text::tr("text")
                                                            : choices.join(", ");
    return field.optional ? Text::tr("%1, or null").arg(text) : text;
}

QString defaultText(const Section& section, int field)
{
    const QByteArray list = QJsonDocument(QJsonArray{section.defaultValue(field)}).toJson(QJsonDocument::Compact);
    return section.fields[field].required ? Text::tr("required") : QString::fromUtf8(list.mid(1).chopped(1));
}

QString unitText(const Field& field)
{
    return field.unitIn(Text::tr("money"));
}

QString meaningText(const Field& field)
{
    QStringList kinds;
    for (const DeviceKind kind : field.kinds) {
        kinds << kindKey(kind);
    }
    const QString meaning = field.help.isEmpty() ? field.label + '.' : field.help;
    return kinds.isEmpty() ? meaning : meaning + ' ' + Text::tr("For %1.").arg(kinds.join(", "));
}

QString pathOf(const Section& section, const Field& field)
{
    return section.path + (section.hasNames() ? ".NAME." : section.isList ? ".ROW." : ".") + field.key;
}

void printMarkdown(const std::vector<const Section*>& chosen)
{
    print(
        "# Fields of a study\n\nEvery input, as the [study file](study-file.md) and `--set` name it. \"money\" is the "
        "study's currency.\n`feederplan-cli fields --markdown` writes this page from the table that the forms and "
        "checks use.");
    for (const Section* section : chosen) {
        print("\n## " + section->label + "\n\n`" + section->path + (section->isList ? "`, a list of rows." : "`"));
        print("\n| Field | Unit | Allowed | Default | Meaning |\n|---|---|---|---|---|");
        for (int index = 0; index < std::ssize(section->fields); ++index) {
            const Field& field = section->fields[index];
            QStringList cells{unitText(field), allowedText(field), defaultText(*section, index), meaningText(field)};
            cells.replaceInStrings("|", "\\|").replaceInStrings("<", "\\<").replaceInStrings("*", "\\*");
            print("| `" + field.key + "` | " + cells.join(" | ") + " |");
        }
    }
}

Exit fields(const Arguments& arguments)
{
    const QString wanted = arguments.operands.value(0);
    std::vector<const Section*> chosen;
    QStringList paths;
    for (const Section* section : sections()) {
        paths << section->path;
        if (wanted.isEmpty() || section->path == wanted || section->path.startsWith(wanted + '.')) {
            chosen.push_back(section);
        }
    }
    if (chosen.empty()) {
        throw InputError(Text::tr("A study has no section \"%1\". It has %2.").arg(wanted, paths.join(", ")));
    }
    if (arguments.has("markdown") && !arguments.json()) {
        printMarkdown(chosen);
        return Exit::Done;
    }
    QJsonArray list;
    for (const Section* section : chosen) {
        for (int index = 0; index < std::ssize(section->fields); ++index) {
            const Field& field = section->fields[index];
            list.append(QJsonObject{{"path", pathOf(*section, field)},
                                    {"unit", unitText(field)},
                                    {"allowed", allowedText(field)},
                                    {"default", section->defaultValue(index)},
                                    {"meaning", meaningText(field)}});
            if (!arguments.json()) {
                print(pathOf(*section, field) + (field.unit.isEmpty() ? "" : " (" + unitText(field) + ')'));
                const QString start =
                    field.required ? Text::tr("Required") : Text::tr("Default: %1").arg(defaultText(*section, index));
                print("    " +
                      wrapped(Text::tr("%1 Allowed: %2. %3.").arg(meaningText(field), allowedText(field), start), 4));
            }
        }
    }
    if (arguments.json()) {
        printJson({{"fields", list}});
    }
    return Exit::Done;
}

} // namespace

Command fieldsCommand()
{
    return {"fields",
            "[SECTION]",
            Text::tr("List the inputs that --set can change, with units and ranges"),
            Text::tr("SECTION is the start of a path, such as economics or catalog. In a path, NAME is a row's name "
                     "or * for every row, and ROW is its number from 1."),
            {{"markdown", {}, Text::tr("Print them as the manual's page.")}},
            fields};
}

} // namespace feederplan::cli
