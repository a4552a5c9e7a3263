#include "ui/tools/sweep_dialog.h"

#include "core/analysis/sweeps.h"
#include "core/study/named.h"
#include "core/study/text.h"
#include "ui/document/document.h"
#include "ui/theme/banner.h"
#include "ui/theme/format.h"
#include "ui/theme/widgets.h"
#include "ui/tools/findings.h"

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

/// A range to start from: around the present value or, where there is none, what is usual.
std::pair<double, double> suggestedRange(const Inputs& inputs, const QString& path, const Field& field)
{
    const double now = valueAt(inputs, path).toDouble();
    std::pair range = std::minmax({now / 2, now * 1.5});
    if (field.key == QLatin1String("max_emissions_fraction")) {
        range = {0.7, 1};
    } else if (field.unit == QLatin1String("pu")) {
        range = {(now == 0 ? 1 : now) - 0.02, (now == 0 ? 1 : now) + 0.02};
    } else if (now == 0) {
        range = {0, field.max <= 1 ? field.max : 100};
    }
    if (field.type == FieldType::Integer) {
        range = {std::floor(range.first), std::ceil(range.second)};
    }
    return {std::clamp(range.first, field.min, field.max), std::clamp(range.second, field.min, field.max)};
}

class AxisBox : public QGroupBox {
public:
    AxisBox(const QString& title, const Inputs& inputs, const std::function<void()>& changed, QWidget* parent)
        : QGroupBox(title, parent), m_inputs(inputs), m_parameter(new QComboBox(this)), m_first(new QLineEdit(this)),
          m_last(new QLineEdit(this)), m_count(new QSpinBox(this)), m_help(hintLabel({}, this))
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
        m_help->setMinimumHeight(2 * fontMetrics().lineSpacing());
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
            const auto [first, last] = suggestedRange(m_inputs, path(), *field);
            const QJsonValue now = valueAt(m_inputs, path());
            m_first->setText(formatForEditing(evenValues(first, last, 2)[0]));
            m_last->setText(formatForEditing(evenValues(first, last, 2)[1]));
            const QString unit = field->unitIn(m_inputs.economics.currency);
            m_help->setText(field->help + ' ' +
                            (now.isDouble() ? Text::tr("Now %1.").arg(formatQuantity(now.toDouble(), unit, 6))
                                            : Text::tr("Not set now.")));
        } catch (const InputError&) {
            // The dialog's own check names what is wrong with the path.
        }
    }

    const Inputs& m_inputs;
    QComboBox* m_parameter;
    QLineEdit* m_first;
    QLineEdit* m_last;
    QSpinBox* m_count;
    QLabel* m_help;
};

class SweepDialog : public QDialog {
public:
    SweepDialog(const Document& document, QWidget* parent)
        : QDialog(parent), m_inputs(document.sharedInputs()), m_variant(document.variant().name),
          m_others(document.study().sweeps), m_message(new Banner(this)),
          m_buttons(new QDialogButtonBox(QDialogButtonBox::Ok | QDialogButtonBox::Cancel, this))
    {
        setObjectName("sweepDialog");
        setWindowTitle(Text::tr("New sweep"));
        auto* column = new QVBoxLayout(this);
        for (const QString& title : {Text::tr("Parameter"), Text::tr("Second parameter")}) {
            m_axes.push_back(new AxisBox(
                title, *m_inputs, [this] { check(); }, this));
            column->addWidget(m_axes.back());
        }
        m_axes[0]->setObjectName("firstAxis");
        m_axes[1]->setObjectName("secondAxis");
        m_axes[1]->setCheckable(true);
        m_axes[1]->setChecked(false);
        m_axes[0]->choose("limits.max_emissions_fraction", 7);
        m_axes[1]->choose("economics.carbon_price_per_t", 3);
        m_buttons->button(QDialogButtonBox::Ok)->setText(Text::tr("Solve"));
        column->addStretch();
        column->addWidget(m_message);
        column->addWidget(m_buttons);
        connect(m_buttons, &QDialogButtonBox::accepted, this, &QDialog::accept);
        connect(m_buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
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
