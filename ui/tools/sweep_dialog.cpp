#include "ui/tools/sweep_dialog.h"

#include "core/analysis/sweeps.h"
#include "core/study/named.h"
#include "core/study/periods.h"
#include "core/study/text.h"
#include "ui/document/document.h"
#include "ui/theme/banner.h"
#include "ui/theme/format.h"
#include "ui/theme/widgets.h"
#include "ui/tools/findings.h"
#include "ui/tools/select_on_click.h"

#include <QComboBox>
#include <QCompleter>
#include <QDialog>
#include <QDialogButtonBox>
#include <QFormLayout>
#include <QGroupBox>
#include <QLabel>
#include <QLineEdit>
#include <QPushButton>
#include <QSpinBox>

#include <cmath>

namespace feederplan::ui {

using namespace analysis;

namespace {

const QLatin1String emissionCap("limits.max_emissions_t");
const QLatin1String relativeEmissionCap("limits.max_emissions_fraction");
const QLatin1String lostLoad("economics.lost_load_per_mwh");

/// The tightest emission cap at `path` that a plan keeps. None for another path, or where there is no plan.
std::optional<double> capReached(const Result* result, const QString& path)
{
    if (result == nullptr || result->planned.years.empty() || (path != emissionCap && path != relativeEmissionCap)) {
        return std::nullopt;
    }
    const double mostT = std::ranges::max(result->planned.years, {}, &YearFigures::emissionsT).emissionsT;
    const double unit = path == emissionCap ? 1 : result->baseline.years.front().emissionsT;
    return mostT > 0 && unit > 0 ? std::optional(mostT / unit) : std::nullopt;
}

/// Of the first year's demand, were it all to come from the grid without losses.
double roughEmissionsT(const Inputs& inputs)
{
    double fullLoadHours = 0;
    for (const Period& period : operatingPeriods(inputs)) {
        fullLoadHours += period.year == 1 ? period.hoursPerYear * period.loadFactor : 0;
    }
    return fullLoadHours * inputs.feeder.loadKw() / 1000 * inputs.economics.gridEmissionsTPerMwh;
}

/// Six round steps that end just above `top`, and span about a tenth of it.
std::pair<double, double> rangeBelow(double top)
{
    const double step = 2 * std::pow(10, std::round(std::log10(top)) - 2);
    const double last = step * std::ceil(top / step);
    return {last - 6 * step, last};
}

/// A range to start from: around the present value or, where there is none, what is usual.
std::pair<double, double> suggestedRange(const Inputs& inputs, const Result* result, const QString& path,
                                         const Field& field)
{
    const double now = valueAt(inputs, path).toDouble();
    std::pair range = std::minmax({0.4 * now, 1.6 * now}); // In seven values, the steps are fifths.
    if (const std::optional<double> reached = capReached(result, path)) {
        range = rangeBelow(*reached);
    } else if (path == relativeEmissionCap) {
        range = {0.7, 1};
    } else if (path == emissionCap && now == 0) {
        range = rangeBelow(std::max(1.0, roughEmissionsT(inputs)));
    } else if (path == lostLoad && now == 0) {
        range = {1000, 10000};
    } else if (field.unit == QLatin1String("pu")) {
        range = {(now == 0 ? 1 : now) - 0.02, (now == 0 ? 1 : now) + 0.02};
    } else if (now == 0 && field.unit == QLatin1String("kW")) {
        range = {0, std::max(100.0, 100 * std::round(inputs.feeder.loadKw() / 100))};
    } else if (now == 0) {
        range = {0, field.max <= 1 ? field.max : 100};
    }
    if (field.type == FieldType::Integer) {
        range = {std::floor(range.first), std::ceil(range.second)};
    }
    return {std::clamp(range.first, field.min, field.max), std::clamp(range.second, field.min, field.max)};
}

/// What the study's plan is most likely to turn on.
QString likelyParameter(const Inputs& inputs)
{
    if (!inputs.budgets.empty()) {
        return QStringLiteral("budgets.%1.amount").arg(inputs.budgets.front().name);
    }
    return inputs.economics.lostLoadPerMwh ? lostLoad : relativeEmissionCap;
}

QString hintFor(const Inputs& inputs, const Result* result, const QString& path, const Field& field)
{
    const QJsonValue now = valueAt(inputs, path);
    const QString unit = field.unitIn(inputs.economics.currency);
    QStringList sentences{field.help, now.isDouble() ? Text::tr("Now %1.").arg(formatQuantity(now.toDouble(), unit, 6))
                                                     : Text::tr("Not set now.")};
    if (const std::optional<double> reached = capReached(result, path)) {
        const bool spent = std::ranges::count(result->binding, LimitKind::Budget, &LimitReport::limit) > 0;
        sentences << (spent ? Text::tr("The plan reaches %1 and uses up a budget, so a lower cap may need more money.")
                            : Text::tr("The plan reaches %1."))
                         .arg(formatQuantity(*reached, unit, 3));
    }
    return sentences.join(u' ');
}

class AxisBox : public QGroupBox {
public:
    AxisBox(const QString& title, const Inputs& inputs, const Result* result, const std::function<void()>& changed,
            QWidget* parent)
        : QGroupBox(title, parent), m_inputs(inputs), m_result(result), m_parameter(new QComboBox(this)),
          m_first(new QLineEdit(this)), m_last(new QLineEdit(this)), m_count(new QSpinBox(this)),
          m_help(hintLabel({}, this))
    {
        for (const Parameter& parameter : sweepParameters(inputs)) {
            m_parameter->addItem(describePath(parameter.path), parameter.path);
        }
        m_parameter->setEditable(true);
        m_parameter->setInsertPolicy(QComboBox::NoInsert);
        m_parameter->setMaxVisibleItems(18);
        m_parameter->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
        m_parameter->setMinimumContentsLength(44);
        m_parameter->completer()->setFilterMode(Qt::MatchContains);
        m_parameter->completer()->setCompletionMode(QCompleter::PopupCompletion);
        m_parameter->setToolTip(plainToolTip(Text::tr("Type part of a name to find it, or any path of the study file, "
                                                      "such as feeder.buses.18.load_kw.")));
        m_first->setObjectName("first");
        m_last->setObjectName("last");
        m_count->setRange(2, 1000);
        m_help->setAlignment(Qt::AlignTop);
        m_help->setMinimumHeight(3 * fontMetrics().lineSpacing());
        auto* range = new QHBoxLayout;
        range->addWidget(m_first);
        range->addWidget(plainLabel(Text::tr("to"), this));
        range->addWidget(m_last);
        range->addWidget(plainLabel(Text::tr("in"), this));
        m_count->setSuffix(Text::tr(" values"));
        range->addWidget(m_count);
        auto* form = new QFormLayout(this);
        form->addRow(Text::tr("Vary"), m_parameter);
        form->addRow(Text::tr("From"), range);
        form->addRow(QString(), m_help);
        connect(m_parameter, &QComboBox::currentTextChanged, this, [this, changed] {
            suggest();
            changed();
        });
        connect(m_first, &QLineEdit::textEdited, this, changed);
        connect(m_last, &QLineEdit::textEdited, this, changed);
        connect(m_count, &QSpinBox::valueChanged, this, changed);
        connect(this, &QGroupBox::toggled, this, changed);
    }

    void choose(const QString& path, int values)
    {
        m_count->setValue(values);
        m_parameter->setCurrentIndex(std::max(0, m_parameter->findData(path)));
        m_parameter->lineEdit()->selectAll();
        suggest();
    }

    /// Throws `InputError`.
    [[nodiscard]] SweepAxis axis() const
    {
        const Field* field = fieldAt(path());
        const std::optional<double> first = parseNumber(m_first->text());
        const std::optional<double> last = parseNumber(m_last->text());
        if (field == nullptr) {
            throw InputError(Text::tr("Choose what to vary from the list."));
        }
        if (!first || !last || *first == *last) {
            throw InputError(Text::tr("%1: give two different numbers to go from and to.").arg(parameterLabel(path())));
        }
        SweepAxis made{path(), evenValues(*first, *last, m_count->value())};
        if (field->type == FieldType::Integer) {
            std::ranges::transform(made.values, made.values.begin(), [](double value) { return std::round(value); });
            made.values.erase(std::unique(made.values.begin(), made.values.end()), made.values.end());
        }
        return made;
    }

private:
    [[nodiscard]] QString path() const
    {
        const int index = m_parameter->findText(m_parameter->currentText());
        return index < 0 ? m_parameter->currentText().trimmed() : m_parameter->itemData(index).toString();
    }

    void suggest()
    {
        const Field* field = fieldAt(path());
        m_help->clear();
        if (field == nullptr) {
            return;
        }
        try {
            const auto [first, last] = suggestedRange(m_inputs, m_result, path(), *field);
            m_first->setText(formatForEditing(evenValues(first, last, 2)[0]));
            m_last->setText(formatForEditing(evenValues(first, last, 2)[1]));
            m_help->setText(hintFor(m_inputs, m_result, path(), *field));
        } catch (const InputError&) {
            // The dialog's own check names what is wrong with the path.
        }
    }

    const Inputs& m_inputs;
    const Result* m_result; ///< Null where there is none, or it is out of date.
    QComboBox* m_parameter;
    QLineEdit* m_first;
    QLineEdit* m_last;
    QSpinBox* m_count;
    QLabel* m_help;
};

class SweepDialog : public QDialog {
public:
    SweepDialog(const Document& document, QWidget* parent)
        : QDialog(parent), m_inputs(document.sharedInputs()),
          m_result(document.isOutOfDate() ? nullptr : document.result()), m_variant(document.variant().name),
          m_others(document.study().sweeps), m_message(new Banner(this)),
          m_buttons(new QDialogButtonBox(QDialogButtonBox::Ok | QDialogButtonBox::Cancel, this))
    {
        setObjectName("sweepDialog");
        setProperty("helpPage", "sweeps.md");
        setWindowTitle(Text::tr("New sweep"));
        auto* column = new QVBoxLayout(this);
        for (const QString& title : {Text::tr("Parameter"), Text::tr("Second parameter")}) {
            m_axes.push_back(new AxisBox(
                title, *m_inputs, m_result.get(), [this] { check(); }, this));
            column->addWidget(m_axes.back());
        }
        m_axes[0]->setObjectName("firstAxis");
        m_axes[1]->setObjectName("secondAxis");
        m_axes[1]->setCheckable(true);
        m_axes[1]->setChecked(false);
        m_axes[0]->choose(likelyParameter(*m_inputs), 7);
        m_axes[1]->choose("economics.carbon_price_per_t", 3);
        m_buttons->button(QDialogButtonBox::Ok)->setText(Text::tr("Solve"));
        column->addStretch();
        column->addWidget(m_message);
        column->addWidget(m_buttons);
        connect(m_buttons, &QDialogButtonBox::accepted, this, &QDialog::accept);
        connect(m_buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
        new SelectOnClick(*this);
        m_axes[0]->findChild<QComboBox*>()->setFocus();
        check();
    }

    [[nodiscard]] const std::optional<Sweep>& sweep() const { return m_sweep; }

private:
    void check()
    {
        m_sweep.reset();
        try {
            std::vector<SweepAxis> axes{m_axes[0]->axis()};
            QString name = parameterLabel(axes[0].path);
            if (m_axes[1]->isChecked()) {
                axes.push_back(m_axes[1]->axis());
                name += QStringLiteral(" × ") + parameterLabel(axes[1].path);
            }
            m_sweep = newSweep(unusedName(m_others, name), m_variant, *m_inputs, axes);
            m_message->setMessage(Text::tr("Variant \"%1\" will be solved %2 times.")
                                      .arg(m_variant, formatFixed(count(m_sweep->points))));
        } catch (const InputError& error) {
            m_message->setMessage(error.message(), Banner::Tone::Error);
        }
        m_buttons->button(QDialogButtonBox::Ok)->setEnabled(m_sweep.has_value());
    }

    std::shared_ptr<const Inputs> m_inputs;
    std::shared_ptr<const Result> m_result;
    QString m_variant;
    std::vector<Sweep> m_others;
    std::vector<AxisBox*> m_axes;
    Banner* m_message;
    QDialogButtonBox* m_buttons;
    std::optional<Sweep> m_sweep;
};

} // namespace

void askForSweep(const Document& document, QWidget* parent, const std::function<void(Sweep)>& accepted)
{
    auto* dialog = new SweepDialog(document, parent);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    QObject::connect(dialog, &QDialog::accepted, parent, [dialog, accepted] { accepted(dialog->sweep().value()); });
    dialog->open();
}

} // namespace feederplan::ui
