#include "ui/editors/budget_comparison.h"

#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/document/document.h"
#include "ui/document/variant_edits.h"
#include "ui/editors/field_text.h"
#include "ui/editors/rows.h"
#include "ui/theme/banner.h"
#include "ui/theme/format.h"
#include "ui/theme/widgets.h"

#include <QCheckBox>
#include <QComboBox>
#include <QDialog>
#include <QDialogButtonBox>
#include <QFormLayout>
#include <QLabel>
#include <QLineEdit>
#include <QPushButton>

#include <array>

namespace feederplan::ui {

namespace {

bool capsOneKind(const Budget& budget)
{
    return budget.scope != BudgetScope::All;
}

/// "1.43M", which is easier to check than a row of zeros.
QString shortAmount(double amount)
{
    if (amount >= 1e6) {
        return formatForEditing(amount / 1e6) + u'M';
    }
    return amount >= 1e4 ? formatForEditing(amount / 1e3) + u'k' : formatForEditing(amount);
}

/// The study's budgets, after one for all purchases together, which it may not have yet.
std::vector<Budget> budgetsToVary(const Inputs& inputs)
{
    std::vector<Budget> budgets = inputs.budgets;
    const auto others = std::ranges::stable_partition(
        budgets, [](const Budget& budget) { return !capsOneKind(budget) && budget.measure == BudgetMeasure::Total; });
    if (others.size() == budgets.size()) {
        budgets.insert(budgets.begin(), {.name = unusedName(inputs.budgets, Text::tr("All purchases")),
                                         .amount = usualTotalBudget(inputs)});
    }
    return budgets;
}

class BudgetDialog : public QDialog {
public:
    BudgetDialog(Document& document, QWidget* parent)
        : QDialog(parent), m_document(document), m_budgets(budgetsToVary(document.inputs())),
          m_budget(new QComboBox(this)),
          m_lift(new QCheckBox(Text::tr("&Lift the caps on single kinds of device"), this)), m_refusal(new Banner(this))
    {
        setWindowTitle(Text::tr("Compare budgets"));
        auto* form = new QFormLayout(this);
        form->setSizeConstraint(QLayout::SetFixedSize);
        form->addRow(
            hintLabel(document.study().variants.size() == 1
                          ? Text::tr("Each amount becomes a variant, with a plan of its own.")
                          : Text::tr("Each amount becomes a copy of the variant \"%1\", with a plan of its own.")
                                .arg(document.variant().name),
                      this));
        for (const Budget& budget : m_budgets) {
            m_budget->addItem(budget.name);
        }
        m_budget->setObjectName(QStringLiteral("budget"));
        m_budget->setMinimumWidth(fontMetrics().horizontalAdvance(u'x') * 42);
        form->addRow(Text::tr("&Budget"), m_budget);
        int number = 0;
        for (QLineEdit*& amount : m_amounts) {
            amount = new QLineEdit(this);
            amount->setObjectName(QStringLiteral("amount%1").arg(++number));
            amount->setPlaceholderText(Text::tr("Such as 500k, or empty"));
            form->addRow(
                Text::tr("Amount &%1 (%2)").arg(number).arg(plainMenuText(document.inputs().economics.currency)),
                amount);
        }
        m_lift->setChecked(true);
        form->addRow(m_lift);
        form->addRow(m_refusal);
        auto* buttons = new QDialogButtonBox(QDialogButtonBox::Cancel, this);
        QPushButton* solve = primaryButton("solve", Text::tr("&Solve and compare"), this);
        buttons->addButton(solve, QDialogButtonBox::AcceptRole);
        solve->setDefault(true);
        form->addRow(buttons);

        connect(buttons, &QDialogButtonBox::accepted, this, &QDialog::accept);
        connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
        connect(m_budget, &QComboBox::activated, this, [this] { suggestAmounts(); });
        suggestAmounts();
    }

    void accept() override
    {
        const int first = m_document.study().variants.size() == 1 ? 0 : count(m_document.study().variants);
        if (const auto refusal = m_document.editStudy(windowTitle(), [this](Study& study) { addVariants(study); })) {
            m_refusal->setMessage(*refusal, Banner::Tone::Error);
            return;
        }
        m_document.setVariantIndex(first);
        QDialog::accept();
    }

private:
    [[nodiscard]] const Budget& chosen() const { return m_budgets[m_budget->currentIndex()]; }

    void suggestAmounts()
    {
        constexpr std::array factors{0.5, 1.0, 2.0};
        for (std::size_t row = 0; row < m_amounts.size(); ++row) {
            m_amounts[row]->setText(row < factors.size() ? shortAmount(factors[row] * chosen().amount) : QString());
        }
        m_lift->setVisible(!capsOneKind(chosen()) && std::ranges::any_of(m_budgets, capsOneKind));
        m_amounts.front()->setFocus();
        m_amounts.front()->selectAll();
    }

    [[nodiscard]] std::vector<double> amounts() const
    {
        const Section& budgets = section(QStringLiteral("budgets"));
        std::vector<double> found;
        for (QLineEdit* field : m_amounts) {
            if (!field->text().trimmed().isEmpty()) {
                field->setFocus(); // It stays on one that is refused.
                const double amount = parseFieldNumber(budgets.fields[budgets.fieldIndex("amount")], field->text());
                if (std::ranges::count(found, amount) == 0) {
                    found.push_back(amount);
                }
            }
        }
        if (found.size() < 2) {
            throw InputError(Text::tr("Enter at least two different amounts."));
        }
        return found;
    }

    void addVariants(Study& study) const
    {
        Inputs inputs = m_document.inputs();
        if (!m_lift->isHidden() && m_lift->isChecked()) {
            std::erase_if(inputs.budgets, capsOneKind);
        }
        if (findNamed(inputs.budgets, chosen().name) == nullptr) {
            inputs.budgets.push_back(chosen());
        }
        // A lone variant takes the first amount, or the comparison would have a column that nobody asked for.
        bool intoBase = study.variants.size() == 1;
        for (const double amount : amounts()) {
            findNamed(inputs.budgets, chosen().name)->amount = amount;
            const QString money = formatMoney(amount, inputs.economics.currency);
            const QString name =
                m_budget->currentIndex() == 0 ? Text::tr("Up to %1").arg(money) : chosen().name + u' ' + money;
            if (std::exchange(intoBase, false)) {
                study.base = inputs;
                study.variants.front().changes.clear();
                renameVariant(study, 0, name);
            } else {
                study.variants.push_back(
                    {unusedName(study.variants, name), {}, changesBetween(study.base, inputs), {}});
            }
        }
    }

    Document& m_document;
    std::vector<Budget> m_budgets;
    QComboBox* m_budget;
    std::array<QLineEdit*, 5> m_amounts{};
    QCheckBox* m_lift;
    Banner* m_refusal;
};

} // namespace

bool addBudgetVariants(Document& document, QWidget* parent)
{
    return BudgetDialog(document, parent).exec() == QDialog::Accepted;
}

} // namespace feederplan::ui
