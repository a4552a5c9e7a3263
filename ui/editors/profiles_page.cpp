#include "ui/editors/profiles_page.h"

#include "ui/document/document.h"
#include "ui/editors/section_form.h"
#include "ui/editors/series_editor.h"
#include "ui/editors/table_editor.h"
#include "ui/theme/widgets.h"

#include <QBoxLayout>
#include <QTabWidget>

namespace feederplan::ui {

ProfilesPage::ProfilesPage(Document& document, QWidget* parent)
    : EditorPage(tr("Profiles"), tr("The days that stand for a year of operation."), parent)
{
    auto* tabs = new QTabWidget(this);
    tabs->setDocumentMode(true);
    tabs->addTab(new SeriesEditor(document, section("profiles.days"), tabs), tr("Values"));
    tabs->addTab(new TableEditor(document, section("profiles.days"), {}, tabs), tr("Days and weights"));
    auto* general = new QWidget(tabs);
    auto* form = new QVBoxLayout(general);
    form->setContentsMargins(14, 12, 14, 12);
    form->addWidget(new SectionForm(document, section("profiles"), {.withHelp = true}, general));
    form->addStretch(1);
    tabs->addTab(scrolling(general, tabs), tr("General"));
    const int yearValues =
        tabs->addTab(new SeriesEditor(document, section("profiles.history"), tabs), tr("Whole year: values"));
    const int yearDays =
        tabs->addTab(new TableEditor(document, section("profiles.history"), {}, tabs), tr("Whole year: days"));
    column().addWidget(tabs, 1);

    const auto follow = [&document, tabs, yearValues, yearDays] {
        tabs->setTabVisible(yearValues, !document.inputs().profiles.history.empty());
        tabs->setTabVisible(yearDays, !document.inputs().profiles.history.empty());
    };
    connect(&document, &Document::inputsChanged, this, follow);
    follow();
}

void ProfilesPage::reveal(const Section& section, int row, const QString& key)
{
    const int field = section.fieldIndex(key);
    for (SeriesEditor* editor : findChildren<SeriesEditor*>()) {
        if (&editor->shownSection() == &section && (field < 0 || section.fields[field].type == FieldType::Numbers)) {
            bringUp(editor);
            editor->reveal(std::max(row, 0), field);
            return;
        }
    }
    EditorPage::reveal(section, row, key);
}

} // namespace feederplan::ui
