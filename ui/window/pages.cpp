#include "ui/window/pages.h"

#include "core/study/text.h"
#include "ui/editors/catalog_page.h"
#include "ui/editors/notes_page.h"
#include "ui/editors/profiles_page.h"

namespace feederplan::ui {

std::vector<PageEntry> editorPages(Document& document)
{
    std::vector<PageEntry> pages;
    const auto add = [&](const QString& key, const QString& title, const QString& purpose, const QStringList& paths) {
        pages.push_back(
            {key, title, paths, [=, &document] { return createSectionsPage(document, title, purpose, paths); }});
    };
    add("table", Text::tr("Feeder"), Text::tr("The network as tables. Copy and paste work with any spreadsheet."),
        {"feeder.buses", "feeder.lines", "feeder.sources", "feeder.infeeds", "conductors"});
    pages.push_back({"catalog", Text::tr("Catalog"), {"catalog"}, [&document] { return new CatalogPage(document); }});
    add("pin", Text::tr("Sites"), Text::tr("What is there already, what every plan must buy, and what it may not."),
        {"existing", "pinned", "forbidden"});
    pages.push_back({"chart", Text::tr("Profiles"), {"profiles", "profiles.days", "profiles.history"}, [&document] {
                         return new ProfilesPage(document);
                     }});
    add("budget", Text::tr("Budgets"), Text::tr("Caps on what a plan may spend. Without any, it buys whatever pays."),
        {"budgets"});
    add("limits", Text::tr("Limits"), Text::tr("What every plan must hold to in every period. Empty means no limit."),
        {"limits", "switching"});
    add("economics", Text::tr("Economics"), Text::tr("How costs are counted. Type a rate as a fraction, or as 6%."),
        {"economics"});
    add("settings", Text::tr("Solver"), Text::tr("How long and how closely the planner searches."), {"solver"});
    for (const Section* section : sections()) {
        if (std::ranges::none_of(pages, [&](const PageEntry& page) { return page.paths.contains(section->path); })) {
            add("file", section->label, {}, {section->path});
        }
    }
    pages.push_back({"edit", Text::tr("Notes"), {}, [&document] { return new NotesPage(document); }});
    return pages;
}

} // namespace feederplan::ui
