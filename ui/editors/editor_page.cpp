#include "ui/editors/editor_page.h"

#include "ui/editors/section_form.h"
#include "ui/editors/table_editor.h"
#include "ui/theme/widgets.h"

#include <QAction>
#include <QBoxLayout>
#include <QLabel>
#include <QTabWidget>
#include <QToolButton>

namespace feederplan::ui {
namespace {

class SectionsPage : public EditorPage {
public:
    SectionsPage(Document& document, const QString& title, const QString& purpose, const QStringList& paths)
        : EditorPage(title, purpose)
    {
        if (!section(paths.front()).isList) {
            column().addWidget(rule(this));
            column().addWidget(scrolling(createForms(document, paths), this), 1);
        } else if (paths.size() == 1) {
            column().addWidget(rule(this));
            column().addWidget(new TableEditor(document, section(paths.front()), {}, this), 1);
        } else {
            auto* tabs = new QTabWidget(this);
            tabs->setDocumentMode(true);
            for (const QString& path : paths) {
                tabs->addTab(new TableEditor(document, section(path), {}, tabs), section(path).label);
            }
            column().addWidget(tabs, 1);
        }
    }

private:
    QWidget* createForms(Document& document, const QStringList& paths)
    {
        auto* content = new QWidget(this);
        auto* forms = new QVBoxLayout(content);
        forms->setContentsMargins(14, 12, 14, 12);
        forms->setSpacing(10);
        for (const QString& path : paths) {
            if (path != paths.front()) {
                forms->addWidget(rule(content));
                forms->addWidget(headingLabel(section(path).label, content));
            }
            forms->addWidget(new SectionForm(document, section(path), {.withHelp = true}, content));
        }
        forms->addStretch(1);
        return content;
    }
};

} // namespace

EditorPage::EditorPage(const QString& title, const QString& purpose, QWidget* parent)
    : QWidget(parent), m_column(new QVBoxLayout(this)), m_heading(new QHBoxLayout)
{
    m_heading->setContentsMargins(14, 8, 14, 8);
    m_heading->setSpacing(14);
    m_heading->addWidget(headingLabel(title, this, 1.25));
    m_heading->addWidget(hintLabel(purpose, this), 1);
    m_column->setContentsMargins({});
    m_column->setSpacing(0);
    m_column->addLayout(m_heading);
}

void EditorPage::addTool(QAction* action)
{
    QToolButton* button = textButton({}, {}, this);
    button->setDefaultAction(action);
    button->setObjectName(action->objectName() + QStringLiteral("Button"));
    addToHeading(button);
}

void EditorPage::addToHeading(QWidget* control)
{
    m_heading->addWidget(control);
}

void EditorPage::bringUp(QWidget* widget)
{
    for (QTabWidget* tabs : findChildren<QTabWidget*>()) {
        for (int tab = 0; tab < tabs->count(); ++tab) {
            if (tabs->widget(tab)->isAncestorOf(widget)) {
                tabs->setCurrentIndex(tab);
            }
        }
    }
}

void EditorPage::reveal(const Section& section, int row, const QString& key)
{
    for (TableEditor* table : findChildren<TableEditor*>()) {
        if (&table->shownSection() == &section) {
            bringUp(table);
            table->reveal(row, key);
            return;
        }
    }
    for (SectionForm* form : findChildren<SectionForm*>()) {
        if (&form->shownSection() == &section) {
            bringUp(form);
            form->focusField(key);
            return;
        }
    }
}

EditorPage* createSectionsPage(Document& document, const QString& title, const QString& purpose,
                               const QStringList& paths)
{
    return new SectionsPage(document, title, purpose, paths);
}

} // namespace feederplan::ui
